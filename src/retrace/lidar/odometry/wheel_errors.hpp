#pragma once

#include <algorithm>

#include "retrace/core/lie.hpp"

namespace retrace::lidar {

/// How wrong the wheels have been against the scans, and so how wrong they are likely to be where
/// there are none.
class WheelErrors {
 public:
  /// `drift` is the bound of `LidarOptions::wheel_drift`, which most wheels are well within.
  explicit WheelErrors(double drift)
      : along_(square(drift / 4)), across_(square(drift / 12)), turn_(square(drift / 12)) {}

  void add(const Pose2& rolled, const Pose2& seen) {
    // Most of the error is of scale, and adds up. This is about as far as a robot drives blind.
    constexpr double kStint = 1;
    constexpr double kMostStints = 20;
    rolled_ = rolled_ * rolled;
    seen_ = seen_ * seen;
    extent_ += extent_of(seen);
    if (extent_ < kStint) return;
    const Pose2 error = between(seen_, rolled_);
    stints_ = std::min(stints_ + 1, kMostStints);
    along_ += (square(error.position.x) / extent_ - along_) / stints_;
    across_ += (square(error.position.y) / extent_ - across_) / stints_;
    turn_ += (square(error.yaw) / extent_ - turn_) / stints_;
    rolled_ = seen_ = {};
    extent_ = 0;
  }

  Covariance of(const Pose2& rolled) const {
    const auto sigma = [&](double rate) { return std::sqrt(rate * extent_of(rolled)); };
    return diagonal_covariance({{sigma(along_), sigma(across_), 0}, {0, 0, sigma(turn_)}});
  }

 private:
  static double extent_of(const Pose2& step) { return norm(step.position) + std::abs(step.yaw); }

  // Variances for each metre or radian.
  double along_;
  double across_;
  double turn_;
  double stints_ = 1;
  Pose2 rolled_;
  Pose2 seen_;
  double extent_ = 0;
};

}  // namespace retrace::lidar
