retrace_tests(core retrace::core)
