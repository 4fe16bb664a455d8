find_package(SQLite3 REQUIRED)
retrace_benchmark(network retrace::console retrace::store retrace::formats SQLite::SQLite3)
