retrace_module(core PRIVATE Eigen3::Eigen)
