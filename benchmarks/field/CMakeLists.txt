retrace_benchmark(field retrace::sim retrace::report retrace::formats retrace::store)
