retrace_tests(report retrace::report)
