# The core alone does without the relaxed layout, which serves display, and without Unicode's
# tables and time zones.
if(RETRACE_CORE_ONLY)
  retrace_module(map PUBLIC retrace::core EXCLUDE "/relaxation.cpp$")
else()
  retrace_find(Ceres REQUIRED)
  if(NOT CMAKE_CXX_COMPILER_ID STREQUAL GNU OR CMAKE_CXX_COMPILER_VERSION VERSION_LESS 14)
    retrace_find(date REQUIRED)
    set(time_zones date::date-tz)
  endif()
  retrace_find_modules(libutf8proc)
  retrace_module(map PUBLIC retrace::core PRIVATE Ceres::ceres PkgConfig::libutf8proc ${time_zones})
  target_compile_definitions(retrace_map PRIVATE RETRACE_HAS_UTF8PROC RETRACE_HAS_TIME_ZONES)
endif()
