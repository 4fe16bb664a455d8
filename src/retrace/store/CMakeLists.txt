retrace_find(SQLite3 REQUIRED)
find_package(Threads REQUIRED)
retrace_find_modules(libzstd)

retrace_module(store
  PUBLIC retrace::map
  PRIVATE SQLite::SQLite3 PkgConfig::libzstd Threads::Threads)
