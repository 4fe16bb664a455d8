find_package(BZip2 REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(PNG REQUIRED)
find_package(yaml-cpp REQUIRED)
find_package(ZLIB REQUIRED)
pkg_check_modules(formats_libraries REQUIRED IMPORTED_TARGET liblz4 libzstd)

retrace_module(formats
  PUBLIC retrace::core $<TARGET_NAME_IF_EXISTS:retrace::route>
  PRIVATE BZip2::BZip2 PkgConfig::formats_libraries PNG::PNG yaml-cpp ZLIB::ZLIB)
