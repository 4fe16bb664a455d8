#pragma once

#include <algorithm>
#include <vector>

#include "retrace/core/random.hpp"
#include "retrace/route/frame.hpp"

namespace retrace::testing {

/// Discs within 2.3 m of a route, clear of its ends. The first `on_route` stand in its way. No two
/// leave a slit between them so narrow that finding it would be luck.
inline std::vector<Disc> clutter(const Frame& frame, int count, int on_route, Random& random) {
  std::vector<Disc> discs;
  while (std::ssize(discs) < count) {
    const Pose2 beside = frame.at(random.uniform(frame.start() + 2.5, frame.end() - 2.5)).pose;
    const double q = std::ssize(discs) < on_route ? random.normal(0.3) : random.uniform(-2.3, 2.3);
    const Disc disc{beside * Vec2{0, q}, random.uniform(0.2, 0.6)};
    const auto leaves_slit = [&](const Disc& other) {
      const double gap = distance(other.centre, disc.centre) - other.radius - disc.radius;
      return gap > -0.03 && gap < 0.15;
    };
    if (std::none_of(discs.begin(), discs.end(), leaves_slit)) discs.push_back(disc);
  }
  return discs;
}

}  // namespace retrace::testing
