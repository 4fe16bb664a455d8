retrace_tests(vision retrace::sim retrace::store retrace::formats)
