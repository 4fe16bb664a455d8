#pragma once

#include <tsl/robin_map.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include "retrace/core/points.hpp"

namespace retrace::lidar {

struct Voxel {
  Point3f mean;
  float stamp = 0;  ///< The mean of what came with the points, such as their times
  int hits = 0;
};

/// The mean point of each occupied cube. Cubes are hashed in blocks of 4 x 4 x 4 with one bit for
/// each, so a neighbourhood costs a few look-ups and nothing for its empty cubes.
class VoxelGrid {
 public:
  explicit VoxelGrid(double cell) : cell_(cell), per_metre_(static_cast<float>(1 / cell)) {}

  double cell() const { return cell_; }
  /// In the order in which they were first hit.
  const std::vector<Voxel>& voxels() const { return voxels_; }

  /// Returns the voxel's index. `hits` is the weight of a point that already is a mean.
  int add(Point3f point, float stamp = 0, int hits = 1) {
    return add_to(cube_of(point), {point, stamp, hits});
  }
  /// As `add` for each in turn, but quicker. `stamps` is empty, or has one for each point.
  void add_sweep(std::span<const Point3f> points, std::span<const float> stamps);

  /// The voxel that holds `point`, or null.
  const Voxel* at(Point3f point) const;
  /// The index of the nearest mean within `radius` cubes along each axis, or -1.
  int nearest(Point3f point, int radius) const;

  /// Calls `visit(index)` for the voxels within `radius` cubes along each axis.
  template <typename Visit>
  void for_each_near(Point3f point, int radius, const Visit& visit) const {
    const Cube centre = cube_of(point);
    const int z_end = std::min((centre.z + radius) >> 2, highest_block_);
    for (int z = std::max((centre.z - radius) >> 2, lowest_block_); z <= z_end; ++z) {
      const std::uint64_t layers = span_bits(centre.z - 4 * z, radius, 16);
      for (int y = (centre.y - radius) >> 2; y <= (centre.y + radius) >> 2; ++y) {
        const std::uint64_t rows = span_bits(centre.y - 4 * y, radius, 4) * 0x0001000100010001;
        for (int x = (centre.x - radius) >> 2; x <= (centre.x + radius) >> 2; ++x) {
          const auto found = index_.find(key_of(x, y, z));
          if (found == index_.end()) continue;
          const Block& block = blocks_[found->second];
          const std::uint64_t columns = span_bits(centre.x - 4 * x, radius, 1) * 0x1111111111111111;
          for (std::uint64_t bits = block.occupied & layers & rows & columns; bits != 0;
               bits &= bits - 1) {
            visit(block.voxels[std::countr_zero(bits)]);
          }
        }
      }
    }
  }

 private:
  /// Beyond this many hits a mean follows the latest ones.
  static constexpr int kLongestMemory = 32;

  struct Cube {
    int x = 0;
    int y = 0;
    int z = 0;
  };
  struct Block {
    std::uint64_t occupied = 0;
    std::array<int, 64> voxels{};
  };
  struct Mix {
    std::size_t operator()(std::uint64_t key) const { return (key * 0x9e3779b97f4a7c15) >> 40; }
  };

  /// Cubes are centred on multiples of the cell, so that level ground at z = 0 fills one layer.
  float in_cubes(float metres) const {
    constexpr float kLimit = 1e6;
    return std::min(std::max(metres * per_metre_ + 0.5F, -kLimit), kLimit);
  }
  static int rounded_down(float value) {
    const int truncated = static_cast<int>(value);
    return truncated - static_cast<int>(value < static_cast<float>(truncated));
  }
  Cube cube_of(Point3f point) const {
    return {rounded_down(in_cubes(point.x)), rounded_down(in_cubes(point.y)),
            rounded_down(in_cubes(point.z))};
  }
  static int bit_of(Cube cube) { return (cube.x & 3) + 4 * (cube.y & 3) + 16 * (cube.z & 3); }
  static std::uint64_t key_of(int x, int y, int z) {
    const auto field = [](int value) { return static_cast<std::uint64_t>(value) & 0x1fffff; };
    return field(x) | field(y) << 21 | field(z) << 42;
  }
  /// `width` bits for each of a block's four places that lies within `radius` of `centre`.
  static std::uint64_t span_bits(int centre, int radius, int width) {
    const int first = std::max(centre - radius, 0);
    const int count = std::min(centre + radius, 3) - first + 1;
    return ~std::uint64_t{0} >> (64 - count * width) << (first * width);
  }
  void open_block(std::uint64_t key, int cube_z);

  static void blend(Voxel& voxel, const Voxel& more) {
    voxel.hits = std::min(voxel.hits + more.hits, kLongestMemory);
    const float share = static_cast<float>(more.hits) / static_cast<float>(voxel.hits);
    voxel.mean = voxel.mean + share * (more.mean - voxel.mean);
    voxel.stamp += share * (more.stamp - voxel.stamp);
  }
  int add_to(Cube cube, const Voxel& more) {
    const std::uint64_t key = key_of(cube.x >> 2, cube.y >> 2, cube.z >> 2);
    // Consecutive points of a sweep mostly fall into one block.
    if (key != last_key_) open_block(key, cube.z);
    Block& block = blocks_[last_block_];
    const int bit = bit_of(cube);
    if ((block.occupied >> bit & 1) == 0) {
      block.occupied |= std::uint64_t{1} << bit;
      block.voxels[bit] = static_cast<int>(voxels_.size());
      voxels_.push_back(more);
    } else {
      blend(voxels_[block.voxels[bit]], more);
    }
    return block.voxels[bit];
  }

  double cell_;
  float per_metre_;
  std::vector<Voxel> voxels_;
  std::vector<Block> blocks_;
  tsl::robin_map<std::uint64_t, int, Mix> index_;
  std::uint64_t last_key_ = ~std::uint64_t{0};
  int last_block_ = 0;
  int lowest_block_ = 0;
  int highest_block_ = 0;
};

/// Whether a voxel of the grid has another well above or below it, as on a wall or a trunk.
bool is_upright(const VoxelGrid& grid, Point3f mean);

}  // namespace retrace::lidar
