if(TARGET retrace_opencv)
  retrace_benchmark(stereo retrace::sim retrace::formats retrace::store retrace_opencv)
endif()
