retrace_tests(cli retrace::sim sample_files)
add_dependencies(test_cli retrace)
target_compile_definitions(test_cli PRIVATE
  RETRACE_PROGRAM="$<TARGET_FILE:retrace>" RETRACE_EXAMPLES="${PROJECT_SOURCE_DIR}/examples"
  RETRACE_RELEASES="${PROJECT_SOURCE_DIR}/tests/releases")
