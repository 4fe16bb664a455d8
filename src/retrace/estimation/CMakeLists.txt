retrace_module(estimation PUBLIC retrace::core)
