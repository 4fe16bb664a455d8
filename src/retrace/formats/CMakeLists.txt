retrace_find(BZip2 REQUIRED)
retrace_find(nlohmann_json REQUIRED)
retrace_find(PNG REQUIRED)
retrace_find(SQLite3 REQUIRED)
retrace_find(yaml-cpp REQUIRED)
retrace_find(ZLIB REQUIRED)
set(modules geographiclib liblz4 libturbojpeg libzstd pugixml)
retrace_find_modules(${modules})
list(TRANSFORM modules PREPEND PkgConfig::)
if(NOT TARGET yaml-cpp::yaml-cpp)
  add_library(yaml-cpp::yaml-cpp ALIAS yaml-cpp)  # Before version 0.8
endif()

retrace_module(formats
  PUBLIC retrace::navigation
  PRIVATE BZip2::BZip2 nlohmann_json::nlohmann_json ${modules} PNG::PNG
          SQLite::SQLite3 yaml-cpp::yaml-cpp ZLIB::ZLIB)
