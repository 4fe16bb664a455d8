# The built program on the wire, against a peer on Fast DDS and against itself.
if(NOT TARGET PkgConfig::cyclone)
  message(STATUS "Without Cyclone DDS the ROS 2 link is not tested on the wire")
  return()
endif()
find_library(fast_dds fastrtps REQUIRED)
find_library(fast_cdr fastcdr REQUIRED)

add_executable(fast_dds_peer fast_dds_peer.cpp)
target_link_libraries(fast_dds_peer PRIVATE ${fast_dds} ${fast_cdr})
target_compile_options(fast_dds_peer PRIVATE -O0)
retrace_set_warnings(fast_dds_peer)

foreach(name IN ITEMS recorded follow setup drive)
  add_test(NAME Ros2.${name}
    COMMAND node ${CMAKE_CURRENT_SOURCE_DIR}/${name}_test.mjs $<TARGET_FILE_DIR:retrace>)
  set_tests_properties(Ros2.${name} PROPERTIES FIXTURES_REQUIRED node_modules TIMEOUT 600)
endforeach()
