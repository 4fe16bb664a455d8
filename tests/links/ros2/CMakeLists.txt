# The built program on the wire, against a peer on Fast DDS and against itself.
if(NOT TARGET retrace_fastdds)
  message(STATUS "Without Fast DDS the ROS 2 link is not tested on the wire")
  return()
endif()

add_executable(fast_dds_peer fast_dds_peer.cpp)
target_link_libraries(fast_dds_peer PRIVATE retrace_fastdds)
target_compile_options(fast_dds_peer PRIVATE -O0)
retrace_set_warnings(fast_dds_peer)

if(TARGET retrace_zenoh)
  add_executable(zenoh_peer zenoh_peer.cpp)
  target_link_libraries(zenoh_peer PRIVATE retrace_zenoh)
  target_include_directories(zenoh_peer SYSTEM PRIVATE ${ZENOH_INCLUDE_DIR} ${XXHASH_INCLUDE_DIR})
  retrace_set_warnings(zenoh_peer)
else()
  file(REMOVE ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/zenoh_peer)
endif()

# A name is that of a file, and may end in a DDS to use in place of the usual one.
set(names recorded follow setup drive stop stock transport)
if(TARGET retrace_cyclone)
  add_executable(cyclone_node cyclone_node.cpp)
  target_link_libraries(cyclone_node PRIVATE retrace::links retrace_cyclone)
  retrace_set_warnings(cyclone_node)
  list(APPEND names recorded.cyclone follow.cyclone setup.cyclone drive.cyclone)
endif()
foreach(name IN LISTS names)
  string(REPLACE "." ";" words ${name})
  list(POP_FRONT words file)
  add_test(NAME Ros2.${name}
    COMMAND node ${CMAKE_CURRENT_SOURCE_DIR}/${file}_test.mjs $<TARGET_FILE_DIR:retrace> ${words})
  set_tests_properties(Ros2.${name} PROPERTIES FIXTURES_REQUIRED node_modules TIMEOUT 600)
endforeach()
# The tool lives by the wall clock.
set_tests_properties(Ros2.stop PROPERTIES RUN_SERIAL TRUE)
