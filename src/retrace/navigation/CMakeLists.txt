retrace_module(navigation
  PUBLIC retrace::core retrace::estimation retrace::map retrace::route retrace::obstacles retrace::lidar retrace::vision
         retrace::planning retrace::control retrace::reactive retrace::safety)
