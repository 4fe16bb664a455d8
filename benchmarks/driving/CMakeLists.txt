retrace_benchmark(driving retrace::sim retrace::report)
