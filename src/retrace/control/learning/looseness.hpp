#pragma once

#include <algorithm>
#include <cmath>

namespace retrace::control {

/// Measures how far a robot slides for each radian that it turns, to whichever side.
class Looseness {
 public:
  /// Of one step, in metres and radians.
  void observe(double distance, double turned, double slid) {
    constexpr double kRealTurn = 0.08;
    constexpr double kLongestBend = 2;
    constexpr double kPoseNoise = 0.004;
    constexpr double kMemory = 4;  // rad
    distance_ += distance;
    turned_ += turned;
    slid_ += slid;
    if (std::abs(turned_) >= kRealTurn) {
      const double kept = std::exp(-std::abs(turned_) / kMemory);
      all_slid_ = kept * all_slid_ + std::max(std::abs(slid_) - kPoseNoise, 0.0);
      all_turned_ = kept * all_turned_ + std::abs(turned_);
    } else if (distance_ < kLongestBend) {
      return;
    }
    distance_ = turned_ = slid_ = 0;
  }

  double value() const {
    constexpr double kTurnToTell = 0.2;
    return std::min(all_slid_ / (all_turned_ + kTurnToTell), 0.5);
  }

 private:
  // Of the present bend.
  double distance_ = 0;
  double turned_ = 0;
  double slid_ = 0;

  double all_slid_ = 0;
  double all_turned_ = 0;
};

}  // namespace retrace::control
