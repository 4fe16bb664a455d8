retrace_tests(planning retrace::planning)
