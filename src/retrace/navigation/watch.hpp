#pragma once

#include "retrace/navigation/navigator.hpp"
#include "retrace/safety/sensor_check.hpp"

namespace retrace {

/// The navigator's check of its sensors, and what follows from it for a command.
struct Navigator::Watch {
  Watch(const Robot& stated, const NavigationOptions& options);

  /// The observation to act on. `estimate` is that of the last step.
  Observation check(const Observation& observation, const SteadyClock& clock,
                    const Estimate& estimate, const Machine& machine);
  /// Tells a behaviour how fast it may go.
  void limit(Tick& tick) const;
  /// Slows a command to that, on the same curve. One that is forbidden is left for the monitor.
  void slow(Command& command) const;
  /// What the further sensors have seen since the main one's last frame, with no map.
  std::optional<Sighting> between_frames(const Observation& observation) const;

  Robot robot;
  LidarOptions lidar;
  safety::SensorCheck sensors;
};

}  // namespace retrace
