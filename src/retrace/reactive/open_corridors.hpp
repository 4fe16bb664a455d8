#pragma once

#include <span>
#include <vector>

// A corridor is a strip that leads straight out from the robot's origin. A point lies in it when it
// is ahead along the strip and less than half the width to either side. The corridor's length is
// the range of the nearest such point, or infinity.

namespace retrace::reactive {

struct PolarPoint {
  double bearing = 0;
  double range = 0;
};

/// Evenly spaced directions, over at most one turn.
struct Fan {
  double first = 0;
  double step = 0;  ///< Positive
  int count = 0;

  double at(int i) const { return first + i * step; }
};

/// The length of the corridor in each direction of the fan, in O(n log n).
std::vector<double> corridor_lengths(std::span<const PolarPoint> points, const Fan& fan,
                                     double width);

/// The least length of all the corridors from straight ahead round to `bearing`.
double swept_corridor_length(std::span<const PolarPoint> points, double bearing, double width);

}  // namespace retrace::reactive
