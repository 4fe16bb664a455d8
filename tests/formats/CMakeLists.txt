retrace_tests(formats retrace::formats sample_files)

add_test(NAME InstallNodeModules COMMAND ${PROJECT_SOURCE_DIR}/scripts/install-node-modules)
add_test(NAME RunMcap.IsReadByFoxglovesLibraries
  COMMAND node ${CMAKE_CURRENT_SOURCE_DIR}/run_mcap_test.mjs $<TARGET_FILE:retrace>)
set_tests_properties(InstallNodeModules PROPERTIES FIXTURES_SETUP node_modules)
set_tests_properties(RunMcap.IsReadByFoxglovesLibraries PROPERTIES FIXTURES_REQUIRED node_modules)
