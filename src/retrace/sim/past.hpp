#pragma once

#include <deque>

#include "retrace/core/pose2.hpp"

namespace retrace::sim {

/// Where the robot has lately been, for a sensor whose beams are older than their stamp.
class Past {
 public:
  void add(double t, const Pose2& pose) {
    constexpr double kKept = 2.5;
    poses_.push_back({t, pose});
    while (poses_.front().t < t - kKept) poses_.pop_front();
  }
  /// The robot has been put somewhere else.
  void clear() { poses_.clear(); }

  /// There must be a pose. Before the first, the robot stood there.
  Pose2 at(double t) const {
    for (std::size_t i = poses_.size() - 1; i > 0; --i) {
      const Moment& a = poses_[i - 1];
      const Moment& b = poses_[i];
      if (t >= a.t) return lerp(a.pose, b.pose, (t - a.t) / (b.t - a.t));
    }
    return poses_.front().pose;
  }

 private:
  struct Moment {
    double t = 0;
    Pose2 pose;
  };

  std::deque<Moment> poses_;
};

}  // namespace retrace::sim
