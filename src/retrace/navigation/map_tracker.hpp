#pragma once

#include <optional>

#include "retrace/core/command.hpp"
#include "retrace/lidar/localizer.hpp"
#include "retrace/navigation/status.hpp"

namespace retrace {

/// Odometry and localization together, as `localize` and `repeat` both run them.
class MapTracker {
 public:
  /// Throws InputError for a map with nothing in it.
  MapTracker(const Map& map, const Robot& robot, const LidarOptions& options,
             std::optional<VertexId> likely_start);

  OdometryStep step(const Observation& observation, double t);

  Localizer& localizer() { return localizer_; }
  Estimate estimate() const;
  /// The stop, with its reason, of a robot that has no fix.
  Command halt_unplaced() const;
  /// Throws InputError if every scan so far came from another kind of sensor than the map's.
  void require_same_sensor() const;

 private:
  std::optional<std::string> sensor_mismatch() const;

  const Map& map_;
  LidarOptions options_;
  Sensor sensor_;
  LidarOdometry odometry_;
  Localizer localizer_;
  bool saw_any_sensor_ = false;
  bool saw_own_sensor_ = false;
};

}  // namespace retrace
