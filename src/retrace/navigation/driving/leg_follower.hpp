#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "retrace/control/controller.hpp"
#include "retrace/control/learning/looseness.hpp"
#include "retrace/estimation/drift_filter.hpp"
#include "retrace/navigation/behaviour.hpp"

namespace retrace::navigation {

/// A robot that slides less than this for each radian is driven as if it did not, m.
inline constexpr double kRealLooseness = 0.06;

/// What is expected of the ground at one place.
struct Ground {
  GroundDrift drift;
  double curvature =
      0;  ///< That of the drive which drifted so, whose slide the drift includes, rad/m
};

/// One leg of a plan, and the terms on which to drive it.
struct LegOrder {
  const Track& track;
  double s = 0;  ///< The robot's place on the track
  const ObstacleField& obstacles;
  double cruising_speed = 0;
  double route_end = 1e18;         ///< p
  double obstacle_distance = 1e9;  ///< The robot slows as this shrinks
  bool keeps_to_plan = false;      ///< And not to the route, within the corridor
  std::function<Ground(double p)> ground = [](double) { return Ground{}; };
};

/// Drives along one leg with the MPC, to rest at its end, from where the commands on their way will
/// have taken the robot. Repeats, `follow` and `goto` all drive through it.
class LegFollower {
 public:
  LegFollower(const Robot& robot, double margin, const ControllerOptions& options);

  /// Until the robot has shown otherwise.
  void expect(const control::Looseness& looseness) { looseness_ = looseness; }

  /// Call it at every step, whether or not there is a leg. The rest is about that step.
  void observe(const Tick& tick, const Pose2& pose);
  Control follow(const LegOrder& order);
  /// The next leg does not go on from the last.
  void reset() { controller_.reset(); }

  /// What the ground did to the robot since the last step, and over how many metres: none where
  /// that cannot be told.
  struct Felt {
    double distance = 0;
    GroundDrift drift;
  };
  const Felt& felt() const { return felt_; }

  /// How far the robot slides for each radian that it turns, m.
  double looseness() const { return looseness_.value(); }
  double yaw_rate() const { return vehicle_->yaw_rate(tick_.actuators).value; }
  bool is_resting() const;
  /// How far the last command is predicted to lead, in metres plus radians.
  double predicted_motion() const;
  /// Adds the prediction, and the corridor that it keeps to.
  void describe(Guidance& guidance) const;

 private:
  void feel_ground(const Tick& tick, const Pose2& pose);
  TurnSlide slide() const {
    return {slip_.factor(1).value, slip_.factor(2).value, slip_.factor(3).value, looseness()};
  }
  Command past_dead_band(Command command, Motion motion, double left) const;

  Limits limits_;
  std::unique_ptr<Vehicle> vehicle_;
  Controller controller_;
  bool has_corridor_;
  bool is_car_;
  estimation::DriftFilter<4> slip_;  ///< Beyond what was expected; and the two parts of a slide
  control::Looseness looseness_;
  Ground underfoot_;
  Felt felt_;
  bool has_observed_ = false;
  Tick tick_;
  Pose2 pose_;
};

/// How far along its leg the robot can have come since the last step, m.
inline double reach_of_step(const Tick& tick) {
  return 0.5 + 2 * std::abs(tick.actuators.speed) * tick.period;
}

}  // namespace retrace::navigation
