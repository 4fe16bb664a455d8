retrace_tests(sim retrace::sim retrace::formats)
target_compile_definitions(test_sim PRIVATE RETRACE_EXAMPLES="${PROJECT_SOURCE_DIR}/examples")
