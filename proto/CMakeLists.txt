pkg_check_modules(WIRE REQUIRED IMPORTED_TARGET GLOBAL libzmq libprotobuf-c libsodium)
find_program(PROTOC_C protoc-c REQUIRED)

# The generated code is a library of its own, so that only this module can include it.
file(GLOB schemas CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} schema/*.proto)
set(generated ${PROJECT_BINARY_DIR}/generated)
list(TRANSFORM schemas PREPEND ${PROJECT_SOURCE_DIR}/ OUTPUT_VARIABLE inputs)
list(TRANSFORM schemas REPLACE "^(.+)\\.proto$" "${generated}/\\1.pb-c.c" OUTPUT_VARIABLE sources)
list(TRANSFORM sources REPLACE "\\.c$" ".h" OUTPUT_VARIABLE headers)
file(MAKE_DIRECTORY ${generated})
add_custom_command(
  OUTPUT ${sources} ${headers}
  COMMAND ${PROTOC_C} --proto_path=${PROJECT_SOURCE_DIR} --c_out=${generated} ${inputs}
  DEPENDS ${inputs}
  COMMENT "Generating the messages"
  VERBATIM)
add_library(schema STATIC ${sources})
target_include_directories(schema SYSTEM PUBLIC ${generated})
target_link_libraries(schema PUBLIC PkgConfig::WIRE)

skein_module(proto proto USES core PkgConfig::WIRE)
target_link_libraries(proto PRIVATE schema)
