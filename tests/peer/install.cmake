# Installs the locked packages into the working folder, unless they are there already.
file(SHA256 ${CMAKE_CURRENT_LIST_DIR}/package-lock.json digest)
set(stamp ${CMAKE_CURRENT_BINARY_DIR}/node_modules/.installed-${digest})
if(EXISTS ${stamp})
  return()
endif()

foreach(name package.json package-lock.json .npmrc)
  configure_file(${CMAKE_CURRENT_LIST_DIR}/${name} ${CMAKE_CURRENT_BINARY_DIR}/${name} COPYONLY)
endforeach()
execute_process(COMMAND npm ci --prefer-offline RESULT_VARIABLE status)
if(NOT status EQUAL 0)
  message(FATAL_ERROR "`npm ci` failed (${status}). This test needs Node.js, npm and, the first "
                      "time, npm's registry. `scripts/test -E peer` leaves it out.")
endif()
file(TOUCH ${stamp})
