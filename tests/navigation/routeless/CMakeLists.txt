retrace_tests(routeless retrace::sim)
