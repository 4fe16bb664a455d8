retrace_tests(safety retrace::safety)
