retrace_tests(links retrace::links)
