#pragma once

#include <vector>

#include "retrace/safety/senses/mount.hpp"

namespace retrace::safety {

/// One echo of a laser scan that is not part of anything wide.
struct ThinEcho {
  std::size_t beam = 0;
  int run = 0;  ///< How many neighbouring beams met the same thing
  /// It is alone, before a background that is the same on both sides.
  bool is_lone = false;
  bool stands_out = false;  ///< It is nearer than what is on either side
  bool is_glimpse = false;  ///< Through a gap in something nearer
};

/// Those in runs of up to `longest` beams. Beams that say nothing do not break a run.
std::vector<ThinEcho> thin_echoes(const LaserScan& scan, int longest);

}  // namespace retrace::safety
