retrace_tests(lidar retrace::lidar)
