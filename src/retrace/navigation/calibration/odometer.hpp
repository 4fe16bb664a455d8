#pragma once

#include <memory>

#include "retrace/navigation/perception/site.hpp"

namespace retrace::navigation {

/// Follows a robot that has no map, by the odometry of whichever sensor it has.
class Odometer {
 public:
  Odometer(Robot robot, const NavigationOptions& options)
      : robot_(std::move(robot)), options_(options) {}

  /// Sets the status's estimate and sensors, and returns what is solid.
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
