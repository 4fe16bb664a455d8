retrace_module(lidar
  PUBLIC retrace::core retrace::map retrace::obstacles
  PRIVATE retrace::simd Eigen3::Eigen)
