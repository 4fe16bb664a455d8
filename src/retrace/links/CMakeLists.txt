retrace_module(links PUBLIC retrace::formats retrace::navigation)
