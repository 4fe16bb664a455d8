retrace_find(tsl-robin-map REQUIRED)

retrace_module(lidar
  PUBLIC retrace::core retrace::map retrace::obstacles tsl::robin_map
  PRIVATE Eigen3::Eigen)
