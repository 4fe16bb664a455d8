retrace_tests(driving retrace::sim)
target_compile_definitions(test_driving PRIVATE RETRACE_DOCS="${PROJECT_SOURCE_DIR}/docs")
