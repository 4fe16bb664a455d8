find_package(nlohmann_json 3.11 REQUIRED)
retrace_module(report PUBLIC retrace::navigation PRIVATE nlohmann_json::nlohmann_json)

# The page's style and script are compiled in, so that the program needs no files beside it.
file(READ page.css page_style)
file(READ page.js page_script)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS page.css page.js)
configure_file(page_assets.hpp.in generated/page_assets.hpp @ONLY)
target_include_directories(retrace_report PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)

# A summary is written once, and optimizing the JSON library would triple this file's build.
set_source_files_properties(summary_json.cpp PROPERTIES COMPILE_OPTIONS -O0)
