retrace_module(map PUBLIC retrace::core)
