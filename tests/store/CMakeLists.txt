find_package(SQLite3 REQUIRED)
retrace_tests(store retrace::sim retrace::store retrace::formats SQLite::SQLite3)
target_compile_definitions(test_store PRIVATE RETRACE_FIXTURES="${CMAKE_CURRENT_SOURCE_DIR}/fixtures")
