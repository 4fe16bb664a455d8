#pragma once

#include <array>

#include "retrace/core/machine.hpp"
#include "retrace/lidar/odometry/wheel_track.hpp"

namespace retrace::lidar {

/// Finds by how much the scans' times are off the wheels'. Each of a bank of offsets is weighed by
/// how well the wheels' motion, shifted by it, explains the motion that the scans showed.
class OffsetBank {
 public:
  static constexpr double kEarliest = -0.5;  ///< s
  static constexpr double kLatest = 0.2;

  /// How much some motions differ.
  struct Spread {
    double stride = 0;
    double turn = 0;

    void widen(const Pose2& a, const Pose2& b) {
      stride = std::max(stride, std::abs(a.position.x - b.position.x));
      turn = std::max(turn, std::abs(a.yaw - b.yaw));
    }
  };

  /// The scans of times `from` and `to` were `seen` apart, and those about them differed from that
  /// by `change`. The track must reach `kLatest` beyond.
  void add(const WheelTrack& wheels, double from, double to, const Pose2& seen, Spread change);

  /// Unmeasured until the robot's pace has changed enough. Zero where that explains nearly as much.
  const Learned& offset() const { return offset_; }
  /// What the best offset leaves unexplained.
  double misfit() const { return misfit_; }

 private:
  static constexpr double kStep = 0.02;
  static constexpr int kOffsets = 36;

  /// Of `seen = gain * rolled`, since the wheels' scale and slip are not known.
  struct Sums {
    double rolled = 0;
    double both = 0;
    double seen = 0;

    void add(double by_wheels, double by_scans);
    double misfit() const;
  };

  void conclude();

  std::array<Sums, kOffsets> turns_;
  std::array<Sums, kOffsets> strides_;
  double samples_ = 0;
  Learned offset_;
  double misfit_ = 0;
};

}  // namespace retrace::lidar
