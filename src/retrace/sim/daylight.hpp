#pragma once

#include "retrace/core/points.hpp"

namespace retrace::sim {

/// The light of a clear summer's day. Colours are linear red, green and blue in x, y and z, with
/// the noon sun near one.
struct Daylight {
  /// The sun is in the east (+x) at 5, in the south at 12, and sets in the west at 19.
  explicit Daylight(double hour);

  Point3f to_sun;
  Point3f sun;
  Point3f sky;
  bool is_dusk = false;  ///< Dark enough to want headlights
};

/// The colour of light of some temperature: positive is warm and negative blue.
Point3f tint_of(double warmth);

}  // namespace retrace::sim
