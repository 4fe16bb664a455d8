# Writers of the formats that Retrace reads, for the tests and for the fuzzer's seeds.
find_package(BZip2 REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(SQLite3 REQUIRED)
find_package(ZLIB REQUIRED)
pkg_check_modules(sample_libraries REQUIRED IMPORTED_TARGET liblz4 libzstd)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(sample_files STATIC ${sources})
target_include_directories(sample_files PUBLIC ${PROJECT_SOURCE_DIR}/tests)
target_link_libraries(sample_files PUBLIC retrace::core
  PRIVATE BZip2::BZip2 PkgConfig::sample_libraries SQLite::SQLite3 ZLIB::ZLIB)
target_compile_options(sample_files PRIVATE -O0)
retrace_set_warnings(sample_files)
