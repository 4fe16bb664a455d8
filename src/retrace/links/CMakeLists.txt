find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)

retrace_module(links
  PUBLIC retrace::formats retrace::navigation retrace::store
  PRIVATE Threads::Threads
  EXCLUDE "/(ros2/(cyclone|fastdds|zenoh)|fleet/network)/")
set_source_files_properties(ros2/wire/transports.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION TRUE)

# Adds ros2/<name> where its library, the target retrace_<name>, has been found.
function(retrace_transport name needs)
  string(TOUPPER ${name} upper)
  if(NOT RETRACE_${upper})
    return()
  elseif(TARGET retrace_${name})
    file(GLOB sources CONFIGURE_DEPENDS ros2/${name}/*.cpp)
    target_sources(retrace_links PRIVATE ${sources})
    # Only these sources see its headers, so that the rest need not be built again without it.
    set_source_files_properties(${sources} PROPERTIES SKIP_UNITY_BUILD_INCLUSION TRUE
      COMPILE_OPTIONS "${${name}_options}")
    set_property(SOURCE ros2/wire/transports.cpp APPEND PROPERTY COMPILE_DEFINITIONS RETRACE_HAS_${upper})
    target_link_libraries(retrace_links PRIVATE retrace_${name})
  elseif(RETRACE_${upper} STREQUAL "AUTO")
    message(STATUS "ROS 2 is built without ${needs}")
  else()
    message(FATAL_ERROR "RETRACE_${upper} is ON, but ${needs} is missing")
  endif()
endfunction()

set(RETRACE_CYCLONE AUTO CACHE STRING "Speak ROS 2 through Cyclone DDS: ON, OFF or AUTO")
# The interface for types of raw bytes changes from one minor version to the next.
pkg_check_modules(cyclone QUIET IMPORTED_TARGET GLOBAL CycloneDDS>=0.10 CycloneDDS<0.11)
if(RETRACE_CYCLONE AND TARGET PkgConfig::cyclone)
  add_library(retrace_cyclone ALIAS PkgConfig::cyclone)
endif()
retrace_transport(cyclone "Cyclone DDS 0.10 (cyclonedds-dev)")

set(RETRACE_FASTDDS AUTO CACHE STRING "Speak ROS 2 through Fast DDS: ON, OFF or AUTO")
# Its CMake files ask for libraries that only its own build needs, so it is found by hand. Version 2
# is called fastrtps, and ROS puts each package's headers in a folder of their own.
find_library(FASTDDS_LIBRARY NAMES fastdds fastrtps)
find_library(FASTCDR_LIBRARY fastcdr)
find_path(FASTDDS_INCLUDE_DIR fastdds/dds/log/Log.hpp PATH_SUFFIXES fastdds fastrtps)
find_path(FASTCDR_INCLUDE_DIR fastcdr/Cdr.h PATH_SUFFIXES fastcdr)
find_file(FASTDDS_CONFIG NAMES fastdds/config.hpp fastrtps/config.h PATH_SUFFIXES fastdds fastrtps)
if(RETRACE_FASTDDS AND FASTDDS_LIBRARY AND FASTCDR_LIBRARY AND FASTDDS_INCLUDE_DIR AND FASTDDS_CONFIG)
  retrace_check_version_in(FastDDS ${FASTDDS_CONFIG} "define FAST(DDS|RTPS)_VERSION_(MAJOR|MINOR) ")
  add_library(retrace_fastdds INTERFACE IMPORTED GLOBAL)
  target_include_directories(retrace_fastdds INTERFACE ${FASTDDS_INCLUDE_DIR} ${FASTCDR_INCLUDE_DIR})
  target_link_libraries(retrace_fastdds INTERFACE ${FASTDDS_LIBRARY} ${FASTCDR_LIBRARY})
endif()
retrace_transport(fastdds "Fast DDS (libfastrtps-dev)")

set(RETRACE_ZENOH AUTO CACHE STRING "Speak ROS 2 through Zenoh: ON, OFF or AUTO")
find_path(ZENOH_INCLUDE_DIR zenoh_commons.h PATHS ${PROJECT_SOURCE_DIR}/build-zenoh/include)
find_library(ZENOH_LIBRARY zenohc PATHS ${PROJECT_SOURCE_DIR}/build-zenoh/lib)
find_path(XXHASH_INCLUDE_DIR xxhash.h)
if(RETRACE_ZENOH AND ZENOH_INCLUDE_DIR AND ZENOH_LIBRARY AND XXHASH_INCLUDE_DIR)
  retrace_check_version_in(zenohc ${ZENOH_INCLUDE_DIR}/zenoh_configure.h "define ZENOH_C ")
  retrace_check_version_in(xxHash ${XXHASH_INCLUDE_DIR}/xxhash.h "define XXH_VERSION_(MAJOR|MINOR) ")
  add_library(retrace_zenoh INTERFACE IMPORTED GLOBAL)
  target_link_libraries(retrace_zenoh INTERFACE ${ZENOH_LIBRARY})
  set(zenoh_options -idirafter${ZENOH_INCLUDE_DIR} -idirafter${XXHASH_INCLUDE_DIR})
endif()
retrace_transport(zenoh "Zenoh (scripts/install-zenoh and libxxhash-dev)")

set(RETRACE_FLEET AUTO CACHE STRING "Join a fleet through MQTT: ON, OFF or AUTO")
pkg_check_modules(fleet_network QUIET libmosquitto>=2.0 libcurl>=7.85 libcrypto)
if(RETRACE_FLEET AND fleet_network_FOUND)
  retrace_find_modules(libmosquitto libcurl libcrypto)
  target_sources(retrace_links PRIVATE fleet/network/mosquitto.cpp fleet/network/download.cpp)
  target_link_libraries(retrace_links PRIVATE PkgConfig::libmosquitto PkgConfig::libcurl PkgConfig::libcrypto)
elseif(RETRACE_FLEET AND NOT RETRACE_FLEET STREQUAL "AUTO")
  message(FATAL_ERROR "RETRACE_FLEET is ON, but libmosquitto 2, libcurl 7.85 or OpenSSL is missing")
else()
  message(STATUS "Built without fleets, which need libmosquitto, libcurl and OpenSSL")
  target_sources(retrace_links PRIVATE fleet/network/absent.cpp)
endif()
