#pragma once

#include <memory>
#include <optional>

#include "retrace/control/controller.hpp"
#include "retrace/control/turn_gain.hpp"
#include "retrace/navigation/behaviour.hpp"

namespace retrace::navigation {

/// One leg of a plan, and the terms on which to drive it.
struct LegOrder {
  const Track& track;
  double s = 0;  ///< The robot's place on the track
  const ObstacleField& obstacles;
  double cruising_speed = 0;
  double route_end = 1e18;         ///< p
  double obstacle_distance = 1e9;  ///< The robot slows as this shrinks
  bool keeps_to_plan = false;      ///< And not to the route, within the corridor
};

/// Drives along one leg with the MPC, to rest at its end, and learns meanwhile how the robot turns.
/// Repeats, `follow` and `goto` all drive through it.
class LegFollower {
 public:
  LegFollower(const Robot& robot, double margin, const ControllerOptions& options);

  /// Call it at every step, whether or not there is a leg. The rest is about that step.
  void observe(const Tick& tick, const Pose2& pose);
  Control follow(const LegOrder& order);
  /// The next leg does not go on from the last.
  void reset() { controller_.reset(); }

  double yaw_rate() const { return vehicle_->yaw_rate(actuators_).value; }
  bool is_resting() const;
  /// How far the last command is predicted to lead, in metres plus radians.
  double predicted_motion() const;
  /// Adds the prediction, and the corridor that it keeps to.
  void describe(Guidance& guidance) const;

 private:
  std::unique_ptr<Vehicle> vehicle_;
  Controller controller_;
  bool has_corridor_;
  control::TurnGain turn_gain_;
  std::optional<double> t_;
  double period_ = 0;
  Actuators actuators_;
  Pose2 pose_;
};

/// How far along its leg the robot can have come since the last step, m.
inline double reach_of_step(const Tick& tick) {
  return 0.5 + 2 * std::abs(tick.actuators.speed) * tick.period;
}

}  // namespace retrace::navigation
