# What `cmake --install` and the Debian package hold.

include(CMakePackageConfigHelpers)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/retrace)
install(TARGETS retrace_library EXPORT retrace)
install(EXPORT retrace NAMESPACE retrace:: FILE retraceConfig.cmake DESTINATION ${package_folder})
write_basic_package_version_file(retraceConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/retraceConfigVersion.cmake DESTINATION ${package_folder})
foreach(header IN LISTS installed_headers)
  cmake_path(GET header PARENT_PATH folder)
  install(FILES ../src/retrace/${header} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/retrace/${folder})
endforeach()
if(NOT TARGET retrace)
  return()
endif()

install(TARGETS retrace)
install(DIRECTORY ../examples DESTINATION ${CMAKE_INSTALL_DATADIR}/retrace USE_SOURCE_PERMISSIONS)
install(DIRECTORY ../docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES ../README.md ../LICENSE copyright DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES /usr/share/doc/libjs-leaflet/copyright RENAME Leaflet.copyright
        DESTINATION ${CMAKE_INSTALL_DOCDIR} OPTIONAL)
install(FILES retrace.bash RENAME retrace DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
if(NOT CMAKE_CROSSCOMPILING)
  add_custom_command(OUTPUT retrace.1.gz
    COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/write-manual $<TARGET_FILE:retrace> retrace.1.gz
    DEPENDS retrace write-manual)
  add_custom_target(manual ALL DEPENDS retrace.1.gz)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/retrace.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Retrace developers")
set(CPACK_PACKAGE_DESCRIPTION
    "Drive a route once; the robot then repeats it without GPS, by lidar or stereo\ncamera, and steers round whatever has appeared on it. This package holds the\nprogram, the C++ library and examples.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "bash-completion, cmake, g++, python3")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${CMAKE_CURRENT_SOURCE_DIR}/triggers)
include(CPack)
