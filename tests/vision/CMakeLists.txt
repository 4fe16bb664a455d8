retrace_tests(vision retrace::sim retrace::store retrace::formats)
target_compile_definitions(test_vision PRIVATE RETRACE_FIXTURES="${CMAKE_CURRENT_SOURCE_DIR}/fixtures")
