retrace_module(control PUBLIC retrace::route retrace::obstacles PRIVATE Eigen3::Eigen)
