# The built program through Mosquitto, against a master control that is not ours.
find_program(MOSQUITTO mosquitto PATH_SUFFIXES sbin)
if(NOT RETRACE_FLEET OR NOT TARGET PkgConfig::libmosquitto OR NOT MOSQUITTO)
  message(STATUS "Without Mosquitto and its library, fleets are not tested on the wire")
  return()
endif()
foreach(name IN ITEMS orders faults)
  add_test(NAME FleetWire.${name}
    COMMAND node ${CMAKE_CURRENT_SOURCE_DIR}/${name}_test.mjs $<TARGET_FILE:retrace>)
  set_tests_properties(FleetWire.${name} PROPERTIES FIXTURES_REQUIRED node_modules TIMEOUT 600)
endforeach()
add_test(NAME Example.fleet
  COMMAND ${PROJECT_SOURCE_DIR}/examples/fleet/run.py $<TARGET_FILE:retrace> --orders 3 --pace 5 --free-ports)
set_tests_properties(Example.fleet PROPERTIES TIMEOUT 300)
if(CHROMIUM)
  add_test(NAME Console.InABrowser.fleet
    COMMAND node ${PROJECT_SOURCE_DIR}/tests/console/fleet_test.mjs $<TARGET_FILE:retrace>)
  set_tests_properties(Console.InABrowser.fleet PROPERTIES FIXTURES_REQUIRED node_modules TIMEOUT 300)
endif()
