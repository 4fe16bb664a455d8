cmake_minimum_required(VERSION 3.25)
project(retrace VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "Teach-and-repeat navigation for ground robots")

option(RETRACE_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(RETRACE_BENCHMARKS "Build the benchmarks, which need OMPL and IPOPT" OFF)
option(RETRACE_FUZZERS "Build the libFuzzer targets, which need Clang" OFF)
option(RETRACE_WERROR "Treat compiler warnings as errors" ${PROJECT_IS_TOP_LEVEL})

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

include(cmake/modules.cmake)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(fmt REQUIRED)

# From the bottom layer up; scripts/check-layers holds the includes to this order.
retrace_add_folders(src/retrace
  core
  map route obstacles
  lidar vision planning control reactive safety
  navigation
  formats store
  links
  sim report
  console
  cli)

if(RETRACE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(RETRACE_BENCHMARKS)
  add_subdirectory(benchmarks)
endif()
if(RETRACE_FUZZERS)
  add_subdirectory(fuzz)
endif()
