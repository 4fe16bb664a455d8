find_package(ompl REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(IPOPT REQUIRED ipopt)
find_library(OMPL_LIBRARY ompl REQUIRED)
find_library(IPOPT_LIBRARY ipopt REQUIRED)

retrace_benchmark(peers retrace::planning retrace::control ${OMPL_LIBRARY} ${IPOPT_LIBRARY})
target_include_directories(bench_peers SYSTEM PRIVATE ${OMPL_INCLUDE_DIRS} ${IPOPT_INCLUDE_DIRS})
target_compile_options(bench_peers PRIVATE ${IPOPT_CFLAGS_OTHER})
