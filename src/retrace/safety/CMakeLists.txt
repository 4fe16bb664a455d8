retrace_module(safety PUBLIC retrace::obstacles)
