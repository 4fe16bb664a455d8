# Each dependency's least version, and the first that is too new to be trusted. An older one is
# refused, and a newer one gets a warning. environment.yml has the same bounds.

set(retrace_bounds
  Boost           1.74   2
  BZip2           1.0    2
  Ceres           2.1    3
  CLI11           2.1    3
  date            3.0    4
  Eigen3          3.4    4
  embree          3.13   5
  esbuild         0.17   1
  FastDDS         2.6    4
  fmt             9.1    13
  geographiclib   2.1    3
  GTest           1.12   2
  hwy             1.0    2
  Leaflet         1.6    2
  libcrypto       1.1    4
  libcurl         7.85   9
  liblz4          1.9    2
  libmosquitto    2.0    3
  libturbojpeg    2.1    4
  libutf8proc     2.6    4
  libzstd         1.5    2
  nlohmann_json   3.11   4
  OpenCV          4.6    5
  PNG             1.6    1.7
  pugixml         1.13   2
  pybind11        2.12   4
  SQLite3         3.37   4
  tsl-robin-map   1.2    2
  xxHash          0.8    0.9
  yaml-cpp        0.7    0.10
  zenohc          1.7    2
  ZLIB            1.2    2)

# The compiler of environment.yml cannot use the system's headers. It can use a ROS installation's
# Fast DDS, whose own dependencies only the system's loader finds.
if("$ENV{CONDA_PREFIX}" MATCHES "/retrace$")
  list(PREPEND CMAKE_PREFIX_PATH $ENV{CONDA_PREFIX})
  set(leaflet_folder ${PROJECT_SOURCE_DIR}/node_modules/leaflet/dist)
  list(APPEND CMAKE_IGNORE_PREFIX_PATH / /usr /usr/local)
  string(REPLACE ":" ";" ros_prefixes "$ENV{AMENT_PREFIX_PATH}")
  list(APPEND CMAKE_PREFIX_PATH ${ros_prefixes})
  add_link_options(LINKER:--allow-shlib-undefined)
endif()

function(retrace_check_version name version)
  list(FIND retrace_bounds ${name} at)
  list(SUBLIST retrace_bounds ${at} 3 row)
  list(POP_FRONT row name least too_new)
  if(NOT version)
    message(STATUS "${name} does not say its version; Retrace needs ${least} or later")
  elseif(version VERSION_LESS least)
    message(FATAL_ERROR "${name} is ${version}, but Retrace needs ${least} or later. "
                        "docs/library.md says how to build on an older system.")
  elseif(NOT version VERSION_LESS too_new)
    message(WARNING "${name} is ${version}, but Retrace is made for versions before ${too_new}")
  endif()
endfunction()

# As find_package.
macro(retrace_find name)
  find_package(${name} ${ARGN})
  string(TOUPPER ${name} retrace_upper)
  if(${name}_FOUND AND ${name}_VERSION)
    retrace_check_version(${name} "${${name}_VERSION}")
  elseif(${name}_FOUND)
    retrace_check_version(${name} "${${retrace_upper}_VERSION_STRING}${${retrace_upper}_VERSION}")
  endif()
endmacro()

# Makes the target PkgConfig::<name> of each.
function(retrace_find_modules)
  find_package(PkgConfig REQUIRED)
  foreach(name IN LISTS ARGN)
    pkg_check_modules(${name} REQUIRED IMPORTED_TARGET GLOBAL ${name})
    retrace_check_version(${name} "${${name}_VERSION}")
  endforeach()
endfunction()

# For what has no CMake files: the version is the numbers in the lines of a file that match.
function(retrace_check_version_in name file pattern)
  file(STRINGS ${file} lines REGEX "${pattern}")
  string(REGEX MATCHALL "[ \".][0-9]+" numbers "${lines}")
  list(TRANSFORM numbers REPLACE "[^0-9]" "")
  list(JOIN numbers . version)
  retrace_check_version(${name} "${version}")
endfunction()
