# One libFuzzer program with a target for each parser; fuzz/run drives it.
if(NOT TARGET sample_files)
  add_subdirectory(../tests/sample_files sample_files)
endif()

add_executable(fuzzer main.cpp seeds.cpp targets.cpp)
target_link_libraries(fuzzer PRIVATE retrace::formats retrace::sim retrace::store sample_files fmt::fmt)
target_link_options(fuzzer PRIVATE -fsanitize=fuzzer)
retrace_set_warnings(fuzzer)
