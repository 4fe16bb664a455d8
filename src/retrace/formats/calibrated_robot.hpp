#pragma once

#include <string>

#include "retrace/core/robot.hpp"
#include "retrace/navigation/status.hpp"

namespace retrace::formats {

/// A robot file with what was measured surely enough, and in comments how surely. `sensor` is
/// "lidar" or "camera".
std::string calibrated_robot_file(const Robot& stated, const Status& measured,
                                  std::string_view sensor);

/// As a robot file has it.
inline const char* word_for(NoEcho no_echo) {
  return no_echo == NoEcho::zero ? "zero" : no_echo == NoEcho::nan ? "nan" : "infinity";
}

}  // namespace retrace::formats
