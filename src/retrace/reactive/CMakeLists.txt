retrace_module(reactive PUBLIC retrace::route retrace::obstacles)
