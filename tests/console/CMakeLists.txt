retrace_tests(console retrace::console)

add_test(NAME Console.InABrowser
  COMMAND node ${CMAKE_CURRENT_SOURCE_DIR}/browser_test.mjs $<TARGET_FILE:retrace>)
set_tests_properties(Console.InABrowser PROPERTIES
  FIXTURES_REQUIRED node_modules RUN_SERIAL TRUE TIMEOUT 900)
