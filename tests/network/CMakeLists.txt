retrace_tests(network retrace::sim retrace::store retrace::formats)
target_compile_definitions(test_network PRIVATE RETRACE_FIXTURES="${CMAKE_CURRENT_SOURCE_DIR}/fixtures")
