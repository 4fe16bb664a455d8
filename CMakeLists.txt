cmake_minimum_required(VERSION 3.25)
project(retrace VERSION 0.2.0 LANGUAGES CXX
        DESCRIPTION "Teach-and-repeat navigation for ground robots")

option(RETRACE_PROGRAM "Build the program and its console, and not only the library" ${PROJECT_IS_TOP_LEVEL})
option(RETRACE_CORE_ONLY "Build only the algorithms and the navigator, which need just Eigen, fmt and robin-map" OFF)
option(RETRACE_PYTHON "Build the Python module, as `pip install .` does" OFF)
option(RETRACE_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(RETRACE_BENCHMARKS "Build the benchmarks, which need OMPL and IPOPT" OFF)
option(RETRACE_FUZZERS "Build the libFuzzer targets, which need Clang" OFF)
option(RETRACE_WERROR "Treat compiler warnings as errors, as the presets do" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

include(cmake/dependencies.cmake)
include(cmake/modules.cmake)
retrace_find(Eigen3 REQUIRED NO_MODULE)
retrace_find(fmt REQUIRED)
# Recent versions leave fmt::format out of fmt/core.h unless they are told otherwise.
if(fmt_VERSION VERSION_GREATER_EQUAL 12)
  add_compile_definitions(FMT_DEPRECATED_HEAVY_CORE)
endif()

# From the bottom layer up; scripts/check-layers holds the includes to this order.
set(algorithm_folders
  core
  simd estimation map route obstacles
  lidar vision planning control reactive safety
  navigation)
if(NOT RETRACE_CORE_ONLY)
  enable_language(C)  # Some builds of Ceres look for OpenMP in it
  set(outside_folders
    formats store
    links
    sim report)
endif()
if(RETRACE_PROGRAM AND NOT RETRACE_CORE_ONLY)
  set(program_folders console cli)
endif()
foreach(folder IN LISTS algorithm_folders outside_folders program_folders)
  add_subdirectory(src/retrace/${folder})
endforeach()
include(cmake/library.cmake)

if(PROJECT_IS_TOP_LEVEL)
  add_subdirectory(packaging)
endif()
if(RETRACE_PYTHON)
  add_subdirectory(src/python)
endif()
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
