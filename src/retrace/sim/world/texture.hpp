#pragma once

#include <vector>

#include "retrace/core/points.hpp"

namespace retrace::sim {

/// A surface's pattern at one point.
struct Texel {
  float shade = 0;  ///< About zero, with a spread of one
  float hue = 0;
  float slope_u = 0;  ///< Of its fine relief, which looks different in every light
  float slope_v = 0;
};

/// An endless pattern of stones and stains, from centimetres to metres.
class Texture {
 public:
  Texture();

  /// `blur` is the size of a pixel there; all three are in metres.
  Texel at(float u, float v, float blur) const;

 private:
  Texel sample(float u, float v, float blur) const;

  std::vector<std::vector<Texel>> levels_;  ///< Each half as fine as the one before
};

}  // namespace retrace::sim
