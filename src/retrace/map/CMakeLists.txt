find_package(Ceres 2.1 REQUIRED)

retrace_module(map PUBLIC retrace::core PRIVATE Ceres::ceres)
