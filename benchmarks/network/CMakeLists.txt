find_package(SQLite3 REQUIRED)
retrace_benchmark(network retrace::sim retrace::store retrace::formats SQLite::SQLite3)
