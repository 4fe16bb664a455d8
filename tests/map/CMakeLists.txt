retrace_tests(map retrace::sim)
