#pragma once

#include <deque>
#include <optional>

#include "retrace/core/observation.hpp"

namespace retrace::lidar {

/// Where the wheels have lately put the robot, at any time between the observations.
class WheelTrack {
 public:
  /// `t` never runs backwards.
  void add(const Observation& observation, double t);

  /// Whether it knows this time, from which on it has had no break.
  bool began_by(double t) const { return !samples_.empty() && samples_.front().t <= t; }
  bool is_empty() const { return samples_.empty(); }

  // These need a sample. The robot stood before the first, and keeps its pace after the last.
  Pose2 motion(double from, double to) const { return between(at(from), at(to)); }
  std::optional<Vec3> gyro_at(double t) const;
  /// The fastest turn since a time, rad/s.
  double fastest_turn(double since) const;

 private:
  struct Sample {
    double t = 0;
    Pose2 pose;
    std::optional<Vec3> gyro;
  };

  Pose2 at(double t) const;
  /// The first sample after `t`, or else the last.
  std::size_t index_after(double t) const;

  std::deque<Sample> samples_;  ///< By strictly rising time
  std::optional<Pose2> odom_;
  Pose2 pose_;
};

}  // namespace retrace::lidar
