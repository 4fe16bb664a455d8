retrace_find(CLI11 REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_executable(retrace ${sources})
target_link_libraries(retrace PRIVATE
  retrace::console retrace::report retrace::store CLI11::CLI11 fmt::fmt)
retrace_set_warnings(retrace)

# The demos are compiled in, so that they need no files.
set(scenarios ${PROJECT_SOURCE_DIR}/examples/scenarios)
file(READ ${scenarios}/demo.yaml demo)
file(READ ${scenarios}/demo-3d.yaml demo_3d)
file(READ ${scenarios}/yard.yaml yard)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS
  ${scenarios}/demo.yaml ${scenarios}/demo-3d.yaml ${scenarios}/yard.yaml)
configure_file(demo_scenarios.hpp.in generated/demo_scenarios.hpp @ONLY)
target_include_directories(retrace PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)

# Parsing a command line is not worth the half minute that optimizing CLI11 takes.
set_source_files_properties(support/parser.cpp PROPERTIES
  COMPILE_OPTIONS -O0
  COMPILE_DEFINITIONS RETRACE_VERSION="${PROJECT_VERSION}")
