find_package(BZip2 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(PNG REQUIRED)
find_package(SQLite3 REQUIRED)
find_package(yaml-cpp REQUIRED)
find_package(ZLIB REQUIRED)
pkg_check_modules(formats_libraries REQUIRED IMPORTED_TARGET geographiclib liblz4 libzstd pugixml
                  libturbojpeg)

retrace_module(formats
  PUBLIC retrace::core retrace::estimation retrace::map retrace::route retrace::vision
  PRIVATE BZip2::BZip2 nlohmann_json::nlohmann_json PkgConfig::formats_libraries PNG::PNG
          SQLite::SQLite3 yaml-cpp ZLIB::ZLIB)
