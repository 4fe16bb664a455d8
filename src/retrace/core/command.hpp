#pragma once

#include <string>
#include <string_view>

namespace retrace {

enum class DriveState { teaching, localizing, driving, waiting, lost, stopped, arrived };

/// The navigator's answer to one observation.
struct Command {
  double t = 0;
  double speed = 0;      ///< m/s
  double turn_rate = 0;  ///< rad/s
  double steer = 0;      ///< rad; Ackermann robots only
  DriveState state = DriveState::stopped;
  std::string reason;  ///< In plain words, whenever the robot is held

  friend bool operator==(const Command&, const Command&) = default;
};

/// An exact zero. The navigator fills in the time.
inline Command halt(DriveState state, std::string reason) {
  return {.state = state, .reason = std::move(reason)};
}

std::string_view name_of(DriveState state);

}  // namespace retrace
