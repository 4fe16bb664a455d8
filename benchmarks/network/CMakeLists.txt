retrace_benchmark(network retrace::sim retrace::store retrace::formats)
