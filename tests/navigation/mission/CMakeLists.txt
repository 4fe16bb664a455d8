retrace_tests(mission retrace::sim retrace::store retrace::formats)
