# The core alone does without the relaxed layout, which serves display, and without Unicode's
# tables and time zones.
if(RETRACE_CORE_ONLY)
  retrace_module(map PUBLIC retrace::core EXCLUDE "/relaxation.cpp$")
else()
  find_package(Ceres 2.1 REQUIRED)
  find_package(PkgConfig REQUIRED)
  find_package(date REQUIRED)
  pkg_check_modules(utf8proc REQUIRED IMPORTED_TARGET libutf8proc)
  retrace_module(map PUBLIC retrace::core PRIVATE Ceres::ceres PkgConfig::utf8proc date::date-tz)
  target_compile_definitions(retrace_map PRIVATE RETRACE_HAS_UTF8PROC RETRACE_HAS_TIME_ZONES)
endif()
