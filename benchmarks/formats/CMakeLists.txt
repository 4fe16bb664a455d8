find_package(nlohmann_json REQUIRED)
retrace_benchmark(formats retrace::formats nlohmann_json::nlohmann_json)
