# The Python client and its generated messages, together in python/ of the build folder. A build
# with no tests does without them if there is no protoc.
if(SKEIN_TESTS)
  set(needed REQUIRED)
endif()
find_program(PROTOC protoc ${needed})
if(NOT PROTOC)
  return()
endif()

set(schemas ${PROJECT_SOURCE_DIR}/proto/schema)
set(client ${CMAKE_CURRENT_SOURCE_DIR}/python/skein_detector.py)
set(folder ${PROJECT_BINARY_DIR}/python)
file(MAKE_DIRECTORY ${folder})
add_custom_command(
  OUTPUT ${folder}/detector_pb2.py ${folder}/detector_pb2.pyi ${folder}/skein_detector.py
  COMMAND ${PROTOC} --proto_path=${schemas} --python_out=${folder} --pyi_out=${folder}
          ${schemas}/detector.proto
  COMMAND ${CMAKE_COMMAND} -E copy ${client} ${folder}
  DEPENDS ${schemas}/detector.proto ${client}
  COMMENT "Generating the Python client"
  VERBATIM)
add_custom_target(python-client ALL DEPENDS ${folder}/detector_pb2.py)
