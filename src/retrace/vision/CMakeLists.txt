option(RETRACE_OPENCV "Navigate by stereo camera, where OpenCV 4 is installed" ON)
# Debian has OpenCV's CMake files only in the package of all its modules, so these few are found
# by hand.
if(RETRACE_OPENCV AND NOT RETRACE_CORE_ONLY)
  find_path(OPENCV_INCLUDE_DIR opencv2/calib3d.hpp PATH_SUFFIXES opencv4)
endif()

if(RETRACE_OPENCV AND NOT RETRACE_CORE_ONLY AND OPENCV_INCLUDE_DIR)
  retrace_check_version_in(OpenCV ${OPENCV_INCLUDE_DIR}/opencv2/core/version.hpp
    "define CV_VERSION_(MAJOR|MINOR) ")
  add_library(retrace_opencv INTERFACE IMPORTED GLOBAL)
  target_include_directories(retrace_opencv INTERFACE ${OPENCV_INCLUDE_DIR})
  foreach(module IN ITEMS calib3d features2d imgproc core)
    find_library(OPENCV_${module} opencv_${module} REQUIRED)
    target_link_libraries(retrace_opencv INTERFACE ${OPENCV_${module}})
  endforeach()
  set(left_out "/imaging_absent.cpp$")
  set(imaging retrace_opencv)
else()
  message(STATUS "Without OpenCV 4 (libopencv-calib3d-dev) there is no stereo navigation")
  set(left_out "/opencv/")
endif()
retrace_module(vision
  PUBLIC retrace::core retrace::map retrace::obstacles
  PRIVATE Eigen3::Eigen ${imaging}
  EXCLUDE ${left_out})
