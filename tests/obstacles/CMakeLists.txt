retrace_tests(obstacles retrace::obstacles)
