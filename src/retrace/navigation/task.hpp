#pragma once

#include "retrace/navigation/behaviour.hpp"
#include "retrace/navigation/mission_state.hpp"
#include "retrace/navigation/perception/perception.hpp"

namespace retrace::navigation {

/// What the goals of one mission share.
struct Site {
  const Map& map;
  Map* writable_map = nullptr;  ///< The same map, where it may be changed
  Robot robot;
  NavigationOptions options;
  std::unique_ptr<Perception> perception;  ///< Null until the kind of sensor is known
  WayFinder ways;
  SensorCheck sensor_check;

  /// Runs localization on the last frame, and states the result.
  void localize(Status& status) const;
  /// Only for a placed robot.
  Whereabouts whereabouts() { return ways.beside(perception->tracking().fix()); }
  Command halt_unplaced() const;
};

/// One observation, with what the navigator and odometry know about it.
struct Moment {
  const Observation& observation;
  const Tick& tick;
  Stride stride;
};

/// The work on one goal of the queue.
class Task {
 public:
  virtual ~Task() = default;

  /// Throws InputError where the goal cannot be met.
  virtual Proposal step(const Moment& moment, bool is_paused, Status& status,
                        MissionState& state) = 0;
  virtual bool is_done() const = 0;
};

}  // namespace retrace::navigation
