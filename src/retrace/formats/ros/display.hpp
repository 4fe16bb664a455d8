#pragma once

#include "retrace/formats/ros/encode.hpp"
#include "retrace/navigation/status.hpp"

// What a viewer is shown of the navigator, in a recording or live.

namespace retrace::ros {

struct Display {
  std::string_view topic;  ///< As in "retrace/plan"
  Encoded message;
};

/// A line whose poses point along it.
Encoded encode_line(const Header& header, const Pose3& T_frame_line, std::span<const Vec2> line);

/// The pose, and while driving the plan, the corridor, the prediction and the obstacles. Nothing
/// where the robot has no pose.
std::vector<Display> displays_of(const Status& status, const Header& in_map,
                                 const std::string& robot_frame);

}  // namespace retrace::ros
