# One libFuzzer target for each fuzz_*.c; scripts/fuzz builds and runs them. Any other build only
# compiles them, so that they keep up with the code.
file(GLOB targets CONFIGURE_DEPENDS fuzz_*.c)
add_library(fuzzing OBJECT seed.c)
target_include_directories(fuzzing PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(fuzzing PUBLIC proto)
if(NOT SKEIN_FUZZ)
  target_sources(fuzzing PRIVATE ${targets})
  return()
endif()

foreach(source ${targets})
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE fuzzing)
  target_link_options(${name} PRIVATE -fsanitize=fuzzer)
endforeach()
