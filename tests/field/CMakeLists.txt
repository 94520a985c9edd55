# It keeps to the clock, so it runs alone, and not under the sanitizers.
add_executable(test_field test_field.c network.c truth.c)
target_link_libraries(test_field PRIVATE support missions PkgConfig::GROUND)
set_target_properties(test_field PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
if(NOT SKEIN_SANITIZE)
  add_test(NAME field/test_field COMMAND test_field)
  set_tests_properties(field/test_field PROPERTIES RUN_SERIAL ON)
endif()
