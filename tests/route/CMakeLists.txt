retrace_tests(route retrace::route)
