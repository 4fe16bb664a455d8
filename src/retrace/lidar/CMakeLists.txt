find_package(tsl-robin-map REQUIRED)

retrace_module(lidar
  PUBLIC retrace::core retrace::map
  PRIVATE Eigen3::Eigen tsl::robin_map)
