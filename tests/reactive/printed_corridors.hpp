#pragma once

#include <algorithm>
#include <limits>

#include "retrace/core/pose2.hpp"
#include "retrace/reactive/open_corridors.hpp"

namespace retrace::testing {

/// The WOAH paper's search, with its exit range corrected: every ray against every corridor.
inline std::vector<double> printed_corridor_lengths(std::span<const reactive::PolarPoint> points,
                                                    const reactive::Fan& fan, double width) {
  std::vector<double> lengths(fan.count, std::numeric_limits<double>::infinity());
  for (int i = 0; i < fan.count; ++i) {
    for (const auto& [bearing, range] : points) {
      double off = std::abs(bearing - fan.at(i));
      while (off > kPi) off = std::abs(off - 2 * kPi);
      if (off < kPi / 2 - 1e-9 && range < width / (2 * std::sin(off))) {
        lengths[i] = std::min(lengths[i], range);
      }
    }
  }
  return lengths;
}

}  // namespace retrace::testing
