retrace_benchmark(reactive retrace::sim retrace::formats)
