#pragma once

#include <algorithm>
#include <cmath>

#include "retrace/core/machine.hpp"

namespace retrace::estimation {

/// Fits `y = a·x + b·z` by least squares, for the sake of `a`. Old samples fade slowly.
class Regression {
 public:
  void add(double x, double z, double y) {
    constexpr double kKept = 0.995;
    for (double* sum : {&xx_, &xz_, &zz_, &xy_, &zy_, &yy_, &samples_}) *sum *= kKept;
    xx_ += x * x;
    xz_ += x * z;
    zz_ += z * z;
    xy_ += x * y;
    zy_ += z * y;
    yy_ += y * y;
    samples_ += 1;
  }

  /// Its sigma is from the samples' scatter, and `systematic`, which no number of them removes.
  /// Unmeasured where that sigma would be over `most_sigma`.
  Learned factor(double systematic, double most_sigma) const {
    constexpr double kFewest = 3.5;
    const double zz = zz_ + 0.01;  // A `z` that never varies explains nothing
    const double information = xx_ - xz_ * xz_ / zz;
    if (samples_ < kFewest || information < 0.1) return {};
    const double a = (xy_ - xz_ * zy_ / zz) / information;
    const double misfit = std::max(yy_ - zy_ * zy_ / zz - a * a * information, 0.0);
    // With few samples the scatter is itself in doubt.
    const double sigma = std::hypot(std::sqrt(misfit / (samples_ - 3) / information), systematic);
    return sigma <= most_sigma ? Learned{a, sigma} : Learned{};
  }

 private:
  double xx_ = 0;
  double xz_ = 0;
  double zz_ = 0;
  double xy_ = 0;
  double zy_ = 0;
  double yy_ = 0;
  double samples_ = 0;
};

}  // namespace retrace::estimation
