# The benchmarks. That of the planners needs C++ and OMPL, and is built only with -DSKEIN_BENCH=ON.
add_library(bench STATIC tally.c)
target_link_libraries(bench PUBLIC support coordinator)

add_executable(bench-assigners assigners.c heat.c reference.c)
target_link_libraries(bench-assigners PRIVATE bench)

# Each of the others is the C files of one folder.
file(GLOB mains CONFIGURE_DEPENDS */main.c)
foreach(main ${mains})
  get_filename_component(folder ${main} DIRECTORY)
  get_filename_component(name ${folder} NAME)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.c)
  add_executable(bench-${name} ${sources})
  target_link_libraries(bench-${name} PRIVATE bench agent perception sim)
endforeach()

if(SKEIN_BENCH)
  enable_language(CXX)
  set(CMAKE_CXX_STANDARD 17)
  find_package(ompl REQUIRED)

  add_executable(bench-planners planners.c contest.c peer.cpp)
  target_include_directories(bench-planners SYSTEM PRIVATE ${OMPL_INCLUDE_DIRS} /usr/include/eigen3)
  target_link_libraries(bench-planners PRIVATE bench ompl)
endif()
