retrace_find(tsl-robin-map REQUIRED)
retrace_module(obstacles PUBLIC retrace::core PRIVATE tsl::robin_map)
