#pragma once

#include <deque>

#include "retrace/vision/frame.hpp"

namespace retrace::vision {

/// Where one keyframe shows a point that is followed through several.
struct TrackPoint {
  std::size_t track = 0;
  Point3f pixel;  ///< u, v and disparity
};

/// One keyframe of the odometry's window.
struct WindowFrame {
  Pose3 T_odom_camera;
  std::vector<TrackPoint> points;
  double yaw_taken_out = 0;  ///< Of the right camera, before the disparities were measured
};

/// Refines all but the first pose, together with the points that the keyframes share.
///
/// `yaw` is by how much the right camera is believed to be turned to the left, rad. That takes from
/// every disparity, and shows only as the camera moves. Returns the yaw that would fit best.
double adjust_bundle(std::deque<WindowFrame>& window, const StereoCamera& camera, double yaw);

}  // namespace retrace::vision
