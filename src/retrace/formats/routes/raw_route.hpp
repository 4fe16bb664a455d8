#pragma once

#include <string>
#include <vector>

#include "retrace/core/pose3.hpp"
#include "retrace/route/waypoint.hpp"

namespace retrace::formats {

/// One way to understand a file's headings.
struct HeadingReading {
  std::vector<double> yaws;  ///< For each point, rad
  std::string remark;        ///< What to tell the user if it is the one that fits
};

/// A route as its file gives it, before its headings are checked.
struct RawRoute {
  std::string format;
  std::vector<Waypoint> points;          ///< Their yaw is not set
  std::vector<HeadingReading> readings;  ///< The most usual first
  double least_tolerance = 0;            ///< What the source's precision calls for in a fit, m
  std::vector<std::string> remarks;      ///< For the user
};

/// From poses whose rotations may be broken or have their w first, and which may be in a camera's
/// axes: z forward and y down.
RawRoute route_of_poses(std::string format, const std::vector<Pose3>& poses);

}  // namespace retrace::formats
