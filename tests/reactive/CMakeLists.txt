retrace_tests(reactive retrace::reactive)
