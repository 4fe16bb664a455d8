#pragma once

#include <algorithm>
#include <cmath>

#include "retrace/core/pose2.hpp"

namespace retrace::control {

/// Learns how much the robot really turns for the turn that its model expects. Tyres slip, and a
/// controller that did not know would run wide on every bend.
class TurnGain {
 public:
  /// Both in radians, over one step.
  void observe(double expected, double turned) {
    constexpr double kMemory = 0.995;
    constexpr double kJump = 0.1;  // More than slip explains: the pose itself has jumped
    if (std::abs(turned - expected) > kJump + std::abs(expected) / 2) return;
    agreement_ = kMemory * agreement_ + expected * turned;
    evidence_ = kMemory * evidence_ + square(expected);
  }

  double value() const {
    constexpr double kPrior = 0.002;
    return std::clamp((agreement_ + kPrior) / (evidence_ + kPrior), 0.6, 1.3);
  }

 private:
  double agreement_ = 0;
  double evidence_ = 0;
};

}  // namespace retrace::control
