#pragma once

#include <optional>

#include "retrace/lidar/odometry/inertial.hpp"
#include "retrace/lidar/odometry/scene_watch.hpp"
#include "retrace/lidar/odometry/sweep_timing.hpp"
#include "retrace/lidar/odometry/wheel_errors.hpp"
#include "retrace/lidar/scans/ground_strikes.hpp"
#include "retrace/lidar/scans/registration.hpp"

namespace retrace::lidar {

struct OdometryStep {
  UncertainPose motion;      ///< T_before_now, since the last observation
  std::optional<Scan> scan;  ///< Deskewed; empty where the observation had none
  bool matched = false;      ///< Otherwise the motion comes from wheels, gyro or extrapolation
  int weak_directions = 0;
  bool is_new_scene = false;  ///< As SceneWatch tells
  bool is_unfit_to_map = false;
  Covariance likely_error{};  ///< Of the motion, whose own covariance is a bound
  std::optional<Vec3> up;     ///< Against gravity, in the robot's frame, where an IMU tells
};

/// Follows the robot's motion by matching each scan to a sliding map of the scans before it.
class LidarOdometry {
 public:
  LidarOdometry(Sensor sensor, Robot robot, const LidarOptions& options);

  void calibrate(const SensorCalibration& calibration) { model_.calibrate(calibration); }
  SweepTiming& timing() { return timing_; }
  const SweepTiming& timing() const { return timing_; }

  /// `t` never runs backwards.
  OdometryStep step(const Observation& observation, double t);

 private:
  static constexpr double kLeastOdometryFit = 0.2;
  /// A fit below this share of the usual one calls for other guesses.
  static constexpr double kSuspectFit = 0.85;
  /// One above this share is not worth trying to better.
  static constexpr double kPlainFit = 0.95;
  static constexpr double kShakyTurn = 0.03;
  static constexpr double kMostDistrust = 16;

  /// How far from its guess a match may have to be looked for, rad.
  struct Doubt {
    double turn = 0;
    double bend = 0;       ///< During the sweep
    bool has_gap = false;  ///< In the stamps, so that the robot may have gone anywhere near
  };

  MotionGuess guess_for(const SweepMoment& moment, const Observation& observation);
  std::optional<Scan> scan_of(const Observation& observation, const SweepMoment& moment,
                              MotionGuess& guess);
  /// The step from the last sweep's time to this one's.
  OdometryStep follow(std::optional<Scan> scan, MotionGuess guess);
  void judge_errors(OdometryStep& step, const MotionGuess& guess, const Registration& found);
  Scan thinned(Returns returns, double cell) const;
  Registration attempt(const Scan& scan, const MotionGuess& guess, double distrust = 1);
  Registration match(const Scan& scan, const MotionGuess& guess);
  void try_other_timings(const Scan& scan, const MotionGuess& guess, Registration& best);
  /// Whether the sweep was deskewed with the speed of wheels that the match then overruled.
  bool is_bent_by_slip(const Scan& scan, const MotionGuess& guess, const Registration& found) const;
  /// Whether a planar match has the robot surge as neither its wheels nor its last speed allow.
  bool is_dragged(const Scan& scan, const MotionGuess& guess, const Registration& found) const;
  /// Whether a poor planar match has the robot leap against its wheels, and fits hardly better for
  /// it.
  bool is_pulled_aside(const Scan& scan, const MotionGuess& guess, const Registration& found);
  void undo_drag(Scan& scan, const MotionGuess& guess, Registration& found);
  void extend_map(const Scan& scan, double fit);
  /// Drops old voxels, and moves the origin to the robot so that single precision suffices.
  void rebuild_map(double cell);

  Sensor sensor_;
  Robot robot_;
  LidarOptions options_;
  MotionModel model_;
  SweepTiming timing_;
  Gravity gravity_;
  WheelErrors wheel_errors_;
  Doubt doubt_;
  std::optional<double> stamp_;
  double t_ = 0;
  Pose3 T_sweep_now_;  ///< Of the last step
  Pose3 since_sweep_;
  double slid_ = 0;  ///< Since the scene last fixed every direction, m
  GroundStrikes strikes_;
  Pose2 T_start_robot_;

  std::optional<SurfaceMap> map_;
  Pose3 T_map_robot_;
  Pose3 T_map_keyframe_;
  UncertainPose unmatched_;  ///< The motion since the last match
  double travelled_ = 0;     ///< Since the map was rebuilt; its voxels are stamped with this
  double usual_fit_ = 1;
  int poor_sweeps_ = 0;  ///< In a row
  SceneWatch scene_;
};

}  // namespace retrace::lidar
