retrace_tests(formats retrace::formats sample_files)
