#pragma once

#include <cstdint>
#include <limits>
#include <string>
#include <string_view>

namespace retrace {

enum class Health : std::uint8_t {
  good,
  degraded,  ///< It is used, but sees less than it should or tells some lies
  failed,    ///< Nothing that it says is used
};

inline std::string_view name_of(Health health) {
  return health == Health::good ? "good" : health == Health::degraded ? "degraded" : "failed";
}

struct SensorHealth {
  /// `lidar`, `camera`, `wheels`, `gyro`, `clock`, or a further sensor's own.
  std::string name;
  Health health = Health::good;
  std::string reason;  ///< In plain words, unless it is good

  friend bool operator==(const SensorHealth&, const SensorHealth&) = default;
};

/// How fast the robot may go in each direction, for what its sensors see.
struct Sight {
  struct Limit {
    double speed = std::numeric_limits<double>::infinity();  ///< m/s; zero forbids the motion
    std::string reason;                                      ///< Of a finite one
  };

  Limit forward;
  Limit backward;
  // Turns on the spot, which are either free or forbidden.
  Limit left;
  Limit right;
};

}  // namespace retrace
