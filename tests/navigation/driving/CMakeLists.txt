retrace_tests(driving retrace::sim)
