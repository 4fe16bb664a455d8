#pragma once

#include <string>

#include "retrace/core/robot.hpp"
#include "retrace/navigation/status.hpp"

namespace retrace::formats {

/// A robot file with what was measured surely enough, and in comments how surely. `sensor` is
/// "lidar" or "camera".
std::string calibrated_robot_file(const Robot& stated, const Status& measured,
                                  std::string_view sensor);

}  // namespace retrace::formats
