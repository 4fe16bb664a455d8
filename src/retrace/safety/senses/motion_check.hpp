#pragma once

#include <vector>

#include "retrace/core/health.hpp"
#include "retrace/core/observation.hpp"
#include "retrace/core/robot.hpp"

namespace retrace::safety {

/// What the navigator adds to an observation, for the checks.
struct Moment {
  double t = 0;  ///< Steady
  double period = 0.1;
  double reaction_time = 0;
  Velocity commanded;  ///< What the commands so far should have brought about
  /// Where localization had the robot at the last step, while it holds.
  std::optional<Pose2> located;
};

/// Checks the clock, the wheels and the gyro, and reckons the robot's motion from what is left.
class MotionCheck {
 public:
  MotionCheck(const Robot& robot, double timeout);

  /// Takes what is frozen out of the observation.
  void check(Observation& observation, const Moment& now);

  /// Since the last step.
  const Pose2& motion() const { return motion_; }
  /// Of that step, in metres plus radians, by whichever source says most.
  double stride() const { return stride_; }
  void add_health(std::vector<SensorHealth>& health) const;
  /// Why the robot must stand; empty if it need not.
  std::string fault() const;
  bool has_frozen_wheels() const { return wheels_frozen_at_.has_value(); }

 private:
  bool is_clock_stuck() const;
  void check_clock(double stamp);
  void check_wheels(Observation& observation, double dt);
  void check_gyro(Observation& observation, double dt);
  void reckon(const Observation& observation, double dt);
  std::optional<Pose2> step_between(const std::optional<Pose2>& from,
                                    const std::optional<Pose2>& to, double dt) const;

  Limits limits_;
  Pose3 gyro_to_robot_;
  double timeout_;
  std::size_t sensors_;
  Moment now_;
  std::optional<Pose2> located_step_;
  Pose2 motion_;
  double stride_ = 0;

  std::optional<double> stamp_;
  std::optional<double> latest_stamp_;
  int same_stamps_ = 0;
  int old_stamps_ = 0;

  std::optional<Pose2> odom_;  ///< Of the last step
  std::optional<Pose2> pose_;
  struct Wheels {
    std::optional<Pose2> odom;
    double changed_at = 0;
    double heard_at = 0;
    Pose2 moved;  ///< By other accounts, since they changed
  };
  std::optional<Wheels> wheels_;
  std::optional<double> wheels_frozen_at_;

  struct Gyro {
    Vec3 rates;
    double changed_at = 0;
    double heard_at = 0;
    double missed_turn = 0;  ///< By which other accounts differ since it changed, rad
    bool is_frozen = false;
  };
  std::optional<Gyro> gyro_;
};

}  // namespace retrace::safety
