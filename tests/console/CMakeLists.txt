retrace_tests(console retrace::console)

find_program(CHROMIUM chromium)
if(NOT CHROMIUM)
  message(STATUS "Without Chromium the console is not tested in a browser")
  return()
endif()
foreach(subject IN ITEMS site stopping teaching)
  add_test(NAME Console.InABrowser.${subject}
    COMMAND node ${CMAKE_CURRENT_SOURCE_DIR}/${subject}_test.mjs $<TARGET_FILE:retrace>)
  set_tests_properties(Console.InABrowser.${subject} PROPERTIES
    FIXTURES_REQUIRED node_modules RUN_SERIAL TRUE TIMEOUT 900)
endforeach()
