retrace_tests(store retrace::sim retrace::store retrace::formats)
target_compile_definitions(test_store PRIVATE RETRACE_FIXTURES="${CMAKE_CURRENT_SOURCE_DIR}/fixtures")
