retrace_module(control PUBLIC retrace::estimation retrace::route retrace::obstacles)
