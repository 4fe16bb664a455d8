retrace_tests(simd retrace::simd)
