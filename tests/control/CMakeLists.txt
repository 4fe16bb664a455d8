retrace_tests(control retrace::control)
