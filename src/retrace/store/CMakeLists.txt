find_package(SQLite3 REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
pkg_check_modules(store_zstd REQUIRED IMPORTED_TARGET libzstd)

retrace_module(store
  PUBLIC retrace::map
  PRIVATE SQLite::SQLite3 PkgConfig::store_zstd Threads::Threads)
