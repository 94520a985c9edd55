pkg_check_modules(CHECK REQUIRED IMPORTED_TARGET check)
skein_module(support tests/support USES core PkgConfig::CHECK)
# Check's assertion macros use an extension of the preprocessor.
target_compile_options(support PUBLIC -Wno-pedantic -Wno-format-extra-args)
target_compile_definitions(support PUBLIC SKEIN_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                                          SKEIN_BIN_DIR="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")

# skein_tests(FOLDER module...): one test program for each C file in FOLDER.
function(skein_tests folder)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.c)
  foreach(source ${sources})
    get_filename_component(name ${source} NAME_WE)
    add_executable(${name} ${source})
    target_link_libraries(${name} PRIVATE support ${ARGN})
    set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
    add_test(NAME ${folder}/${name} COMMAND ${name})
  endforeach()
endfunction()

skein_tests(unit/core core)
skein_tests(unit/proto proto)
skein_tests(unit/planning planning)
skein_tests(unit/agent agent sim)
skein_tests(unit/mavlink agent sim)
skein_tests(unit/network coordinator agent)
skein_tests(unit/fusion fusion)
skein_tests(unit/perception perception sim)
skein_tests(unit/sim sim)
skein_tests(unit/coordinator coordinator)
skein_tests(unit/protocol coordinator agent)

# The mission tests start the four programs, and read their JSON.
add_custom_target(programs DEPENDS skein skein-agent skein-perception skein-sim)
add_library(missions INTERFACE)
add_dependencies(missions programs)
skein_tests(mission missions proto PkgConfig::GROUND)

# The Python client's examples and tests, with the interpreter that Debian's packages are for.
find_program(SKEIN_PYTHON python3 HINTS /usr/bin REQUIRED)
file(GLOB scripts CONFIGURE_DEPENDS client/test_*.py ../clients/python/examples/test_*.py)
set(environment PATH=${CMAKE_RUNTIME_OUTPUT_DIRECTORY}:/usr/bin:/bin
                PYTHONPATH=${PROJECT_BINARY_DIR}/python)
foreach(script ${scripts})
  get_filename_component(name ${script} NAME_WE)
  add_test(NAME client/${name} COMMAND ${SKEIN_PYTHON} -B ${script})
  set_tests_properties(client/${name} PROPERTIES ENVIRONMENT "${environment}")
endforeach()

add_subdirectory(bench)
add_subdirectory(field)
add_subdirectory(fuzz)
add_subdirectory(peer)
