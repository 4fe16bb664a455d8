retrace_tests(repeat retrace::sim retrace::store retrace::formats)
