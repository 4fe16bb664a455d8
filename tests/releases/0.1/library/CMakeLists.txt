# A project of a user's. It takes Retrace as installed, or with -DRETRACE_GIT=URL from its repository.
cmake_minimum_required(VERSION 3.25)
project(retrace_examples LANGUAGES CXX)

if(RETRACE_GIT)
  include(FetchContent)
  FetchContent_Declare(retrace GIT_REPOSITORY ${RETRACE_GIT} GIT_TAG HEAD)
  FetchContent_MakeAvailable(retrace)
elseif(NOT TARGET retrace::retrace)
  find_package(retrace 0.1 REQUIRED)
endif()

enable_testing()
foreach(name IN ITEMS plan plan_and_control navigate)
  add_executable(example_${name} ${name}.cpp)
  target_link_libraries(example_${name} PRIVATE retrace::retrace)
  add_test(NAME Example.${name} COMMAND example_${name})
endforeach()
