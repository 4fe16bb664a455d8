# retrace::retrace, the one target that users link: every folder below the console, as a shared
# library, so that a program needs none of Retrace's own dependencies to be built.

include(GNUInstallDirs)

set(library_folders ${algorithm_folders} ${outside_folders})
list(TRANSFORM library_folders PREPEND "$<TARGET_OBJECTS:retrace_" OUTPUT_VARIABLE objects)
list(TRANSFORM objects APPEND ">")
list(TRANSFORM library_folders PREPEND "retrace::" OUTPUT_VARIABLE modules)

add_library(retrace_library SHARED ${objects})
add_library(retrace::retrace ALIAS retrace_library)
target_link_libraries(retrace_library PRIVATE ${modules})
target_compile_features(retrace_library PUBLIC cxx_std_20)
target_include_directories(retrace_library PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/src> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
# Sources keep working from release to release, but binaries must be built again.
set_target_properties(retrace_library PROPERTIES
  OUTPUT_NAME retrace EXPORT_NAME retrace LINKER_LANGUAGE CXX
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
