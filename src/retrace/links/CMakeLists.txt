set(RETRACE_CYCLONE AUTO CACHE STRING "Speak ROS 2 through Cyclone DDS 0.10: ON, OFF or AUTO")
find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
if(RETRACE_CYCLONE)
  # The interface for types of raw bytes changes from one minor version to the next.
  pkg_check_modules(cyclone QUIET IMPORTED_TARGET GLOBAL CycloneDDS>=0.10 CycloneDDS<0.11)
endif()

if(TARGET PkgConfig::cyclone)
  set(left_out "/node_absent.cpp$")
  set(middleware PkgConfig::cyclone)
elseif(RETRACE_CYCLONE AND NOT RETRACE_CYCLONE STREQUAL "AUTO")
  message(FATAL_ERROR "RETRACE_CYCLONE is ON, but Cyclone DDS 0.10 (cyclonedds-dev) is missing")
else()
  message(STATUS "Without Cyclone DDS 0.10 (cyclonedds-dev) there is no ROS 2 link")
  set(left_out "/ros2/cyclone/")
endif()
retrace_module(links
  PUBLIC retrace::formats retrace::navigation
  PRIVATE Threads::Threads ${middleware}
  EXCLUDE ${left_out})
