find_package(SQLite3 REQUIRED)
retrace_tests(mission retrace::sim retrace::store retrace::formats SQLite::SQLite3)
