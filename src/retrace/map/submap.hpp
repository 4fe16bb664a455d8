#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <optional>
#include <vector>

#include "retrace/core/observation.hpp"

namespace retrace {

enum class Footing : std::uint8_t {
  unseen,  ///< No return came from here or near here; the ground's height is a guess
  ground,
  growth,  ///< Part of something that the robot drove through, such as grass
  solid,   ///< A wall, a trunk, a rock
  steep,   ///< A slope beyond the limit, or a drop
};

struct TerrainCell {
  float ground = 0;  ///< z, m
  /// The heights above the ground between which something stood. Where nothing did they are
  /// equal, and give the roughness.
  float bottom = 0;
  float top = 0;
  Footing footing = Footing::unseen;

  bool is_bare() const { return top <= bottom; }
  /// The RMS height of the bare ground here and beside it; zero where that is not known.
  float roughness() const { return is_bare() ? top : 0; }
};

/// A square grid centred on its frame's origin.
struct CentredGrid {
  double cell = 0;  ///< m
  int side = 0;     ///< Cells along each edge

  double reach() const { return cell * side / 2; }
  std::optional<int> index_of(Vec2 point) const {
    const double column = point.x / cell + side / 2.0;
    const double row = point.y / cell + side / 2.0;
    if (!(column >= 0 && row >= 0 && column < side && row < side)) return std::nullopt;
    return static_cast<int>(row) * side + static_cast<int>(column);
  }
  Vec2 centre_of(int index) const {
    const int row = index / side;
    return {(index % side + 0.5) * cell - reach(), (row + 0.5) * cell - reach()};
  }
  /// Calls `visit(index)` for the cells at most `radius` rows and columns from cell `centre`.
  template <typename Visit>
  void for_each_around(int centre, int radius, const Visit& visit) const {
    const int row = centre / side;
    const int column = centre % side;
    for (int r = row > radius ? row - radius : 0; r <= row + radius && r < side; ++r) {
      for (int c = column > radius ? column - radius : 0; c <= column + radius && c < side; ++c) {
        visit(r * side + c);
      }
    }
  }
};

/// The ground and what stands on it.
struct Terrain : CentredGrid {
  std::vector<TerrainCell> cells;  ///< Row by row, from the least y
};

/// The heights that a robot drove over and past.
struct HeightPatch : CentredGrid {
  struct Cell {
    float height = 0;
    bool is_seen = false;
  };

  std::vector<Cell> cells;
};

enum class Channel : std::uint8_t {
  grey,
  colour_constant,
  lasting  ///< The coarse layout of edges round the point, which outlasts light and seasons
};

/// The appearance of a point of an image.
struct Look {
  Channel channel = Channel::grey;
  std::array<std::uint64_t, 4> bits{};
};

/// The number of bits that differ; all of them between channels.
inline int distance(const Look& a, const Look& b) {
  if (a.channel != b.channel) return 256;
  // Plain x86-64 has no instruction for std::popcount, and calls a function for each word.
  std::uint64_t bytes = 0;
  for (std::size_t i = 0; i < a.bits.size(); ++i) {
    std::uint64_t sums = a.bits[i] ^ b.bits[i];
    sums -= sums >> 1 & 0x5555555555555555;
    sums = (sums & 0x3333333333333333) + (sums >> 2 & 0x3333333333333333);
    bytes += (sums + (sums >> 4)) & 0x0f0f0f0f0f0f0f0f;
  }
  const std::uint64_t pairs = (bytes & 0x00ff00ff00ff00ff) + (bytes >> 8 & 0x00ff00ff00ff00ff);
  return static_cast<int>(pairs * 0x0001000100010001 >> 48);
}

/// A point that a stereo camera can know again. Its covariance is long along the ray that saw it.
struct Landmark {
  Point3f position;
  float sigma_across = 0;  ///< m
  float sigma_along = 0;
  Look look;
};

/// What the sensor saw around one vertex, in that vertex's frame.
struct Submap {
  double cell = 0;                  ///< The side of the voxels, m
  std::vector<Point3f> points;      ///< The mean of each voxel; a planar laser's have z = 0
  Terrain terrain;                  ///< Only from a 3D lidar
  std::vector<Landmark> landmarks;  ///< Only from a camera
  /// Where terrain is assessed; an experience's too are in the vertex's frame. For a planar laser,
  /// the seen cells are where the teach drove through what looked like a wall, as a ramp does.
  HeightPatch heights;
};

}  // namespace retrace
