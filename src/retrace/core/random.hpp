#pragma once

#include <cmath>
#include <cstdint>

#include "retrace/core/pose2.hpp"

namespace retrace {

/// SplitMix64. The standard library's distributions differ between implementations, and a seed
/// must give the same drive everywhere.
class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(seed) {}

  std::uint64_t bits() {
    std::uint64_t z = state_ += 0x9e3779b97f4a7c15;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
    z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
    return z ^ (z >> 31);
  }
  /// In [least, most).
  double uniform(double least = 0, double most = 1) {
    return least + (most - least) * static_cast<double>(bits() >> 11) * 0x1p-53;
  }
  double normal(double sigma = 1) {
    const double radius = std::sqrt(-2 * std::log(1 - uniform()));
    return sigma * radius * std::cos(2 * kPi * uniform());
  }

 private:
  std::uint64_t state_;
};

}  // namespace retrace
