#pragma once

#include <array>
#include <optional>

#include "retrace/core/stereo.hpp"

namespace retrace::vision {

/// Where a patch lies in an image: its centre, and where a step along its row or column leads.
struct Warp {
  float u = 0;
  float v = 0;
  float u_per_column = 1;
  float u_per_row = 0;
  float v_per_column = 0;
  float v_per_row = 1;
};

/// The pixels about one point of a grey image, by which another image shows that point to a small
/// fraction of a pixel, whatever its exposure.
class Patch {
 public:
  /// Nothing at the image's edge, or where the pixels do not fix both directions.
  static std::optional<Patch> cut(const Image& grey, float u, float v);

  /// The guess must be within a pixel or two. Nothing where the image does not show the patch.
  std::optional<Warp> find_in(const Image& grey, const Warp& guess) const;
  /// The same in a pair's other image, where a surface's slope moves pixels only along their rows.
  std::optional<Warp> find_across(const Image& grey, const Warp& guess) const;

 private:
  static constexpr int kRadius = 4;
  static constexpr int kSide = 2 * kRadius + 1;
  static constexpr std::size_t kPixels = std::size_t{kSide} * kSide;

  std::optional<Warp> align(const Image& grey, Warp warp, float vertical_stiffness) const;

  std::array<float, kPixels> values_{};  ///< With a mean of zero and a norm of one
  /// How they change with each of a warp's six numbers, and the products of those.
  std::array<float, 6 * kPixels> slopes_{};
  std::array<float, 36> products_{};
};

}  // namespace retrace::vision
