#pragma once

#include <variant>

#include "retrace/lidar/odometry/odometry.hpp"
#include "retrace/map/tracking.hpp"
#include "retrace/navigation/behaviour.hpp"
#include "retrace/vision/odometry.hpp"

namespace retrace::navigation {

/// What odometry made of one observation, whatever the sensor.
struct Stride {
  UncertainPose motion;  ///< T_before_now
  bool has_frame = false;
  bool is_usable = false;   ///< The frame shows enough to map or localize with
  bool is_matched = false;  ///< With the frames before it
  bool is_weak = false;     ///< The scene does not fix every direction
};

/// One observation, with its frame deskewed and the motion since the last one known.
struct Senses {
  const Observation& observation;
  const Tick& tick;
  Stride stride;
  std::variant<lidar::OdometryStep, vision::StereoStep> odometry;

  const lidar::OdometryStep& lidar() const { return std::get<lidar::OdometryStep>(odometry); }
  const vision::StereoStep& stereo() const { return std::get<vision::StereoStep>(odometry); }
};

/// Where localization puts the robot.
struct Location {
  Estimate estimate;
  std::optional<Fix> fix;   ///< Empty while localizing or lost
  bool is_matched = false;  ///< The last frame matched the map
};

}  // namespace retrace::navigation
