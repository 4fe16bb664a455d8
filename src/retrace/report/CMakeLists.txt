find_package(Threads REQUIRED)
retrace_module(report PUBLIC retrace::navigation PRIVATE retrace::formats Threads::Threads)

# The page's style and script are compiled in, so that the program needs no files beside it.
file(READ page.css page_style)
file(READ page.js page_script)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS page.css page.js)
configure_file(page_assets.hpp.in generated/page_assets.hpp @ONLY)
target_include_directories(retrace_report PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)
