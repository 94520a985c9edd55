# Skein's MAVLink codec against an independent one, npm's node-mavlink.
add_executable(mavlink-translator translator.c)
target_link_libraries(mavlink-translator PRIVATE sim)
set_target_properties(mavlink-translator PROPERTIES RUNTIME_OUTPUT_DIRECTORY
                                                    ${CMAKE_CURRENT_BINARY_DIR})

# The packages are installed when the test first runs, so that building needs no network.
add_test(NAME peer/install COMMAND ${CMAKE_COMMAND} -P ${CMAKE_CURRENT_SOURCE_DIR}/install.cmake)
add_test(NAME peer/test_node_mavlink
         COMMAND node ${CMAKE_CURRENT_SOURCE_DIR}/test_node_mavlink.js
                 $<TARGET_FILE:mavlink-translator> ${PROJECT_SOURCE_DIR}/proto/mavlink/constants.h
                 ${PROJECT_SOURCE_DIR}/sim/pose/constants.h)
set_tests_properties(peer/install PROPERTIES FIXTURES_SETUP packages)
set_tests_properties(
  peer/test_node_mavlink PROPERTIES FIXTURES_REQUIRED packages
                                    ENVIRONMENT NODE_PATH=${CMAKE_CURRENT_BINARY_DIR}/node_modules)
