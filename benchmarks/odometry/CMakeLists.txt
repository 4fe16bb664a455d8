# Neither Debian nor conda-forge has these peers. Name the prefix where they are installed in
# CMAKE_PREFIX_PATH, or this benchmark is left out.
find_path(KISS_ICP_INCLUDE_DIR kiss_icp/pipeline/KissICP.hpp)
find_library(KISS_ICP_PIPELINE kiss_icp_pipeline)
find_library(KISS_ICP_CORE kiss_icp_core)
find_path(SMALL_GICP_INCLUDE_DIR small_gicp/registration/registration.hpp)
find_package(TBB QUIET)
if(NOT (KISS_ICP_INCLUDE_DIR AND KISS_ICP_PIPELINE AND KISS_ICP_CORE AND SMALL_GICP_INCLUDE_DIR AND TBB_FOUND))
  message(STATUS "bench_odometry is left out: it needs KISS-ICP, small_gicp and TBB")
  return()
endif()
find_package(Eigen3 REQUIRED NO_MODULE)

retrace_benchmark(odometry retrace::lidar retrace::formats ${KISS_ICP_PIPELINE} ${KISS_ICP_CORE}
  TBB::tbb Eigen3::Eigen)
target_include_directories(bench_odometry SYSTEM PRIVATE ${KISS_ICP_INCLUDE_DIR} ${SMALL_GICP_INCLUDE_DIR})
target_compile_definitions(bench_odometry PRIVATE SOPHUS_USE_BASIC_LOGGING)
# small_gicp is all headers, and its own build asks for this.
target_compile_options(bench_odometry PRIVATE -O3)
