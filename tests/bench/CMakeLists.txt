# The benchmarks. That of the planners needs C++ and OMPL, and is built only with -DSKEIN_BENCH=ON.
add_library(bench STATIC tally.c)
target_link_libraries(bench PUBLIC support coordinator)

add_executable(bench-assigners assigners.c heat.c reference.c)
target_link_libraries(bench-assigners PRIVATE bench)

if(SKEIN_BENCH)
  enable_language(CXX)
  set(CMAKE_CXX_STANDARD 17)
  find_package(ompl REQUIRED)

  add_executable(bench-planners planners.c contest.c peer.cpp)
  target_include_directories(bench-planners SYSTEM PRIVATE ${OMPL_INCLUDE_DIRS} /usr/include/eigen3)
  target_link_libraries(bench-planners PRIVATE bench ompl)
endif()
