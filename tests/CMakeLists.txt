# The folders here are those of src/retrace.
retrace_find(GTest REQUIRED)
include(GoogleTest)

# retrace_tests(<name> libraries...) makes one program, test_<name>, of a folder's *_test.cpp.
function(retrace_tests name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *_test.cpp)
  add_executable(test_${name} ${sources})
  target_include_directories(test_${name} PRIVATE ${PROJECT_SOURCE_DIR}/tests)
  target_link_libraries(test_${name} PRIVATE ${ARGN} fmt::fmt GTest::gtest_main)
  # The work is in the libraries; optimizing the tests themselves only slows the build.
  target_compile_options(test_${name} PRIVATE -O0)
  retrace_set_warnings(test_${name})
  gtest_discover_tests(test_${name} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60)
endfunction()

if(RETRACE_CORE_ONLY)
  foreach(folder IN ITEMS core simd route obstacles lidar planning control reactive safety)
    add_subdirectory(${folder})
  endforeach()
  return()
endif()

file(GLOB lists CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(list IN LISTS lists)
  cmake_path(GET list PARENT_PATH folder)
  add_subdirectory(${folder})
endforeach()

add_subdirectory(../examples/library examples)
add_test(NAME Example.python COMMAND ${PROJECT_SOURCE_DIR}/examples/python/drive.py $<TARGET_FILE:retrace>)
add_test(NAME Example.gazebo COMMAND ${PROJECT_SOURCE_DIR}/tests/gazebo/bridge_test.py)
set_tests_properties(Example.gazebo PROPERTIES ENVIRONMENT
  "RETRACE=$<TARGET_FILE:retrace>;PYTHONPATH=${PROJECT_SOURCE_DIR}/examples/gazebo")
