#pragma once

#include <algorithm>

#include "retrace/core/machine.hpp"

namespace retrace::control {

/// Brackets the speed, or the turn rate, below which the wheels do not move.
class DeadBandEstimator {
 public:
  DeadBandEstimator(Learned prior, double most) : band_(prior), most_(most) {}

  /// For one moment, at which the model's motion was somewhere from `least` to `most`.
  void observe(double least, double most, bool has_moved, double elapsed) {
    constexpr double kNothing = 0.004;
    constexpr double kStubborn = 0.4;  // s
    // A wheel that stands at a speed far above any dead band is held by something else.
    const bool is_ignored = !has_moved && least > kNothing && least < 1.5 * most_;
    ignored_for_ = is_ignored ? ignored_for_ + elapsed : 0;
    if (is_ignored) {
      // Where it goes on, the next try must be clearly more.
      const double band = std::min((ignored_for_ > kStubborn ? 1.2 : 1) * least, most_);
      if (band > band_.value) band_ = {band, std::max(most - least, band / 4)};
    } else if (has_moved && most > kNothing && (most < band_.value || !band_.is_measured())) {
      if (most < band_.value || most < most_ / 8) band_ = {std::min(band_.value, least), most / 2};
    }
  }

  Learned band() const { return band_; }

 private:
  Learned band_;
  double most_;
  double ignored_for_ = 0;
};

}  // namespace retrace::control
