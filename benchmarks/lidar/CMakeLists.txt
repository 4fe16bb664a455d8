retrace_benchmark(lidar retrace::sim retrace::formats retrace::store)
