retrace_tests(localization retrace::sim)
