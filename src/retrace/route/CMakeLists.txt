retrace_module(route PUBLIC retrace::core)
