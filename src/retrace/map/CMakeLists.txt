# The relaxed layout serves display only.
if(RETRACE_CORE_ONLY)
  retrace_module(map PUBLIC retrace::core EXCLUDE "/relaxation.cpp$")
else()
  find_package(Ceres 2.1 REQUIRED)
  retrace_module(map PUBLIC retrace::core PRIVATE Ceres::ceres)
endif()
