retrace_tests(fit retrace::route)
