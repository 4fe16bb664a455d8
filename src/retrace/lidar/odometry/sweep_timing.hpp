#pragma once

#include <deque>

#include "retrace/lidar/odometry/motion_model.hpp"
#include "retrace/lidar/odometry/offset_bank.hpp"
#include "retrace/lidar/scans/returns.hpp"

namespace retrace::lidar {

/// An observation's motion sensors, as they were when its sweep was made.
struct SweepMoment {
  Observation motion;  ///< With no frame, and a time that never runs backwards
  Pose2 T_sweep_now;   ///< How the wheels have moved from then to the observation's time
  BeamTimes beams;     ///< From then
  /// The share of the robot's velocity that bends the sweep over those times. It is less than one
  /// while they are only a means to measure the bend.
  double bending = 1;
  std::optional<Twist> velocity;  ///< By the wheels during the sweep, where they have been asked
  double turn_doubt = 0;  ///< How wrong the turn since the last sweep may be for its timing, rad
  double bend_doubt = 0;  ///< And the turn during this one
};

/// Learns when the sweeps were really made: how far their stamps are off the wheels' clock, whether
/// they are steadier than their stamps, and which way and for how long a laser sweeps.
class SweepTiming {
 public:
  /// A flaw that earlier drives have measured serves until this one has.
  void assume(const SensorCalibration& earlier);

  /// `t` never runs backwards.
  SweepMoment place(const Observation& observation, double t);
  /// Says what was found for the last moment that had a sweep: the motion since the sweep before,
  /// if it was seen in every direction, and the turn rate that straightened it, as far as `gain` of
  /// it was the scan's doing.
  void learn(const std::optional<Pose2>& motion, double turn_rate, double gain);

  Learned offset() const;
  Learned sweep_time() const;

 private:
  struct Sweep {
    double stamped = 0;
    double paced = 0;  ///< As a steady rotor would have made it
    double span = 0;   ///< Of the times that its beams were given
    std::optional<Pose2> motion;
    double bend = 0;  ///< The turn from its first beam to its last
    double gain = 0;
    double assumed_time = 0;  ///< The sweep time that its prior rested on
    bool is_weighed = false;
  };

  void note_sweep(double t);
  void note_stated_time(double stated);
  bool is_paced() const;
  void time_beams(SweepMoment& moment, double& lead, double turn_rate);
  void shift_wheels(SweepMoment& moment, double lead, double t);
  void weigh_offsets(double t);
  void weigh_bend();
  Learned measured_sweep_time() const;

  SensorCalibration earlier_;
  WheelTrack wheels_;
  std::deque<Sweep> sweeps_;
  OffsetBank stamped_;
  OffsetBank paced_;

  double period_ = 0;
  double periods_ = 0;  ///< How many that is the mean of
  double jitter_ = 0;   ///< Mean square, s²

  double stated_sweep_time_ = 0;  ///< With no sign

  // Of `bend = sweep_time * turn_rate`.
  double rates_ = 0;
  double products_ = 0;
  double bends_ = 0;
  double bent_sweeps_ = 0;

  double t_ = 0;
  std::optional<double> wheels_read_at_;
  std::optional<Pose2> odom_;
  Pose2 shifted_odom_;
  Pose2 T_sweep_now_;
  double assumed_offset_ = 0;
};

}  // namespace retrace::lidar
