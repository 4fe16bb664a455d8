retrace_find(Boost CONFIG REQUIRED)
find_package(Threads REQUIRED)
retrace_find(ZLIB REQUIRED)

retrace_module(console
  PUBLIC retrace::links retrace::sim
  PRIVATE retrace::report Boost::headers Threads::Threads ZLIB::ZLIB)
# Beast's headers are slow to compile, and this file seldom changes.
set_source_files_properties(http_wire.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION TRUE)

# The page is bundled and compiled in, so that the program needs no files and no internet.
find_program(ESBUILD esbuild REQUIRED)
execute_process(COMMAND ${ESBUILD} --version OUTPUT_VARIABLE esbuild_version OUTPUT_STRIP_TRAILING_WHITESPACE)
retrace_check_version(esbuild "${esbuild_version}")
find_file(LEAFLET_MODULE NAMES leaflet-src.esm.js leaflet.esm.js NO_DEFAULT_PATH REQUIRED
          PATHS ${leaflet_folder} /usr/share/javascript/leaflet)
retrace_check_version_in(Leaflet ${LEAFLET_MODULE} "^var version = ")
cmake_path(GET LEAFLET_MODULE PARENT_PATH leaflet_folder)
set(page ${CMAKE_CURRENT_SOURCE_DIR}/page)
file(GLOB_RECURSE page_sources CONFIGURE_DEPENDS page/*)
add_custom_command(OUTPUT page.cpp
  COMMAND ${CMAKE_COMMAND} -E env NODE_PATH=${leaflet_folder}
          ${ESBUILD} console=${page}/main.ts console=${page}/console.css --outdir=.
          --bundle --minify --format=esm --target=es2022 --log-level=warning
          --alias:leaflet=${LEAFLET_MODULE} --loader:.png=dataurl
  COMMAND ${CMAKE_COMMAND} -DSOURCE=${CMAKE_CURRENT_SOURCE_DIR}
          -P ${CMAKE_CURRENT_SOURCE_DIR}/embed_page.cmake
  DEPENDS ${page_sources} page.cpp.in embed_page.cmake
  COMMENT "Bundling the console's page"
  VERBATIM)
target_sources(retrace_console PRIVATE page.cpp)
set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/page.cpp PROPERTIES
  COMPILE_OPTIONS -Wno-overlength-strings SKIP_UNITY_BUILD_INCLUSION TRUE)
