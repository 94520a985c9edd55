cmake_minimum_required(VERSION 3.20)
project(Skein VERSION 0.1.0 LANGUAGES C)

option(SKEIN_TESTS "Build the tests" ON)
option(SKEIN_BENCH "Build the benchmark of planners, which needs OMPL" OFF)
option(SKEIN_SANITIZE "Build with AddressSanitizer and UBSan" OFF)
option(SKEIN_WERROR "Treat warnings as errors" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE RelWithDebInfo CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_STANDARD 17)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

add_compile_definitions(_GNU_SOURCE SKEIN_VERSION="${PROJECT_VERSION}")
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wformat=2 -Wfloat-conversion -Wvla
                    "$<$<COMPILE_LANGUAGE:C>:-Wstrict-prototypes;-Wmissing-prototypes>")
# No fused multiply-add, so that a result does not depend on which instructions the compiler picks.
add_compile_options(-ffp-contract=off -fno-math-errno)
if(SKEIN_WERROR)
  add_compile_options(-Werror)
endif()
if(SKEIN_SANITIZE)
  add_compile_options(-fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
                      -fno-omit-frame-pointer)
  add_link_options(-fsanitize=address,undefined)
endif()

find_package(PkgConfig REQUIRED)
include(cmake/modules.cmake)

add_subdirectory(core)
add_subdirectory(proto)
add_subdirectory(agent)
add_subdirectory(perception)
add_subdirectory(sim)
add_subdirectory(coordinator)
if(SKEIN_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
