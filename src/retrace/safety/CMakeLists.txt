retrace_module(safety PUBLIC retrace::obstacles PRIVATE retrace::simd)
