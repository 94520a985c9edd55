# skein_module(NAME FOLDER [EXCLUDE regex] [USES target...])
#
# Makes a static library of the C files under FOLDER, apart from main.c. The repository's root is
# on no include path: a module sees its own folder and those of the modules that it USES, each
# through a link in the build tree. An include against the arrows therefore fails to compile.
function(skein_module name folder)
  cmake_parse_arguments(ARG "" "EXCLUDE" "USES" ${ARGN})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${folder}/*.c)
  list(FILTER sources EXCLUDE REGEX "/main\\.c$")
  if(ARG_EXCLUDE)
    list(FILTER sources EXCLUDE REGEX ${ARG_EXCLUDE})
  endif()

  set(view ${PROJECT_BINARY_DIR}/include/${name})
  get_filename_component(parent ${view}/${folder} DIRECTORY)
  file(MAKE_DIRECTORY ${parent})
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${folder} ${view}/${folder} SYMBOLIC)

  add_library(${name} STATIC ${sources})
  target_include_directories(${name} PUBLIC ${view})
  target_link_libraries(${name} PUBLIC ${ARG_USES})
endfunction()

# skein_program(NAME MODULE): the program made of this folder's main.c and its module.
function(skein_program name module)
  add_executable(${name} main.c)
  target_link_libraries(${name} PRIVATE ${module})
endfunction()
