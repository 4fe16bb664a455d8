#pragma once

#include <memory>

#include "retrace/navigation/perception/site.hpp"

namespace retrace::navigation {

/// Follows a robot that has no map, by the odometry of whichever sensor it has.
class Odometer {
 public:
  Odometer(Robot robot, const NavigationOptions& options)
      : robot_(std::move(robot)), options_(options) {}

  /// Sets the status's estimate and sensors, once there has been a frame.
  std::optional<Senses> follow(const Observation& observation, const Tick& tick, Status& status);
  /// The same, and returns what is solid.
  std::optional<Sighting> step(const Observation& observation, const Tick& tick, Status& status);

 private:
  Robot robot_;
  NavigationOptions options_;
  MemoryMap no_map_;
  MapAccess access_{no_map_, nullptr, options_};
  std::unique_ptr<Site> site_;  ///< Null until the kind of sensor is known
  Pose3 T_start_robot_;
};

}  // namespace retrace::navigation
