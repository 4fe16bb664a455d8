#pragma once

#include <deque>

#include "retrace/vision/frame.hpp"

namespace retrace::vision {

/// One keyframe of the odometry's window.
struct WindowFrame {
  StereoFrame frame;
  Pose3 T_odom_robot;
  std::vector<Landmark> landmarks;  ///< By feature, in the robot's frame
  std::vector<int> earlier;         ///< By feature: the same one in the keyframe before, or -1
};

/// Refines all but the first pose, together with the points that the keyframes share.
void adjust_bundle(std::deque<WindowFrame>& window);

}  // namespace retrace::vision
