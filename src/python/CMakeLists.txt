find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
# That of this Python, whatever other the system has.
execute_process(COMMAND ${Python_EXECUTABLE} -m pybind11 --cmakedir
  OUTPUT_VARIABLE pybind11_DIR OUTPUT_STRIP_TRAILING_WHITESPACE)
retrace_find(pybind11 REQUIRED CONFIG)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
pybind11_add_module(retrace_python NO_EXTRAS ${sources})
set_target_properties(retrace_python PROPERTIES OUTPUT_NAME _core)
target_link_libraries(retrace_python PRIVATE retrace::formats retrace::sim retrace::store fmt::fmt)
target_compile_definitions(retrace_python PRIVATE RETRACE_VERSION="${PROJECT_VERSION}")
# The work is in the libraries.
target_compile_options(retrace_python PRIVATE -O1)
target_link_options(retrace_python PRIVATE LINKER:--exclude-libs,ALL)
retrace_set_warnings(retrace_python)
install(TARGETS retrace_python DESTINATION retrace COMPONENT python)
