# retrace::retrace, the one target that users link: every folder below the console, as a shared
# library, so that a program needs none of Retrace's own dependencies to be built.

include(GNUInstallDirs)

# The stable headers of docs/library.md, and that of Settings, which they name.
set(stable_headers
  core/command core/error core/footprint core/goal core/health core/observation core/order core/pose2 core/pose3 core/robot
  core/settings core/stereo
  navigation/agenda navigation/calibrate navigation/commission navigation/history navigation/memory
  navigation/explore navigation/follow navigation/goto navigation/localize navigation/mission
  navigation/mission_state navigation/navigator navigation/options navigation/repeat
  navigation/status navigation/teach
  planning/planner planning/route_plan control/actuator_model control/controller
  route/route route/waypoint obstacles/obstacle_field
  reactive/explorer reactive/woah safety/safety_monitor
  map/map map/edits store/map_file formats/log formats/robot_file formats/route_file
  sim/run sim/scenario sim/scenery sim/simulator)

# installed_headers: those, and whatever they include, as paths under src/retrace.
set(installed_headers)
list(TRANSFORM stable_headers APPEND .hpp OUTPUT_VARIABLE unread)
while(unread)
  list(POP_FRONT unread header)
  string(REGEX MATCH "^[a-z]+" folder ${header})
  if(header IN_LIST installed_headers OR NOT TARGET retrace_${folder})
    continue()
  endif()
  list(APPEND installed_headers ${header})
  file(STRINGS src/retrace/${header} includes REGEX "^#include \"retrace/")
  list(TRANSFORM includes REPLACE "^#include \"retrace/(.*)\"" "\\1")
  list(APPEND unread ${includes})
endwhile()

set(library_folders ${algorithm_folders} ${outside_folders})
list(TRANSFORM library_folders PREPEND "$<TARGET_OBJECTS:retrace_" OUTPUT_VARIABLE objects)
list(TRANSFORM objects APPEND ">")
list(TRANSFORM library_folders PREPEND "retrace::" OUTPUT_VARIABLE modules)

add_library(retrace_library SHARED ${objects})
add_library(retrace::retrace ALIAS retrace_library)
target_link_libraries(retrace_library PRIVATE ${modules})
target_compile_features(retrace_library PUBLIC cxx_std_20)
target_include_directories(retrace_library PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/src> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
# Sources keep working from release to release, but binaries must be built again.
set_target_properties(retrace_library PROPERTIES
  OUTPUT_NAME retrace EXPORT_NAME retrace LINKER_LANGUAGE CXX
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
