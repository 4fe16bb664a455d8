retrace_module(planning PUBLIC retrace::route retrace::obstacles)
