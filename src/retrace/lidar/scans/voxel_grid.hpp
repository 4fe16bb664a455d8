#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include "retrace/core/points.hpp"
#include "retrace/lidar/scans/block_table.hpp"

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
    const int index = index_for(cube_of(point), static_cast<int>(voxels_.size()));
    if (index == std::ssize(voxels_)) {
      voxels_.push_back({point, stamp, hits});
    } else {
      blend(voxels_[index], {point, stamp, hits});
    }
    return index;
  }
  /// Far quicker for a dense cloud than `add`. The means are of all the points alike, and good to a
  /// thousandth of the cell. `stamps` is empty, or has one for each point.
  static VoxelGrid of_sweep(std::span<const Point3f> points, std::span<const float> stamps,
                            double cell);

  /// The voxel that holds `point`, or null.
  const Voxel* at(Point3f point) const;
  /// The index of the nearest mean within `radius` cubes along each axis, or -1.
  int nearest(Point3f point, int radius) const;

  /// Calls `visit(index)` for the voxels within `radius` cubes along each axis.
  template <typename Visit>
  void for_each_near(Point3f point, int radius, const Visit& visit) const {
    const auto [x, y, z] = cube_of(point);
    if (radius == 1 && lowest_block_ < highest_block_)
      return for_each_of_27({x - 1, y - 1, z - 1}, visit);
    for_each_in({x - radius, y - radius, z - radius}, {x + radius, y + radius, z + radius}, visit);
  }

 private:
  /// Beyond this many hits a mean follows the latest ones.
  static constexpr int kLongestMemory = 32;

  struct Cube {
    int x = 0;
    int y = 0;
    int z = 0;
  };
  /// The index of each cube's voxel.
  using Block = std::array<int, 64>;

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
  static std::uint64_t block_key(Cube cube) {
    return BlockTable::key_of(cube.x >> 2, cube.y >> 2, cube.z >> 2);
  }
  /// `width` bits for each of a block's four places from `first` to `last`.
  static std::uint64_t span_bits(int first, int last, int width) {
    first = std::max(first, 0);
    const int count = std::min(last, 3) - first + 1;
    return ~std::uint64_t{0} >> (64 - count * width) << (first * width);
  }
  template <typename Visit>
  void for_each_in(Cube low, Cube high, const Visit& visit) const {
    const int z_end = std::min(high.z >> 2, highest_block_);
    for (int z = std::max(low.z >> 2, lowest_block_); z <= z_end; ++z) {
      const std::uint64_t layers = span_bits(low.z - 4 * z, high.z - 4 * z, 16);
      for (int y = low.y >> 2; y <= high.y >> 2; ++y) {
        const std::uint64_t rows = span_bits(low.y - 4 * y, high.y - 4 * y, 4) * 0x0001000100010001;
        for (int x = low.x >> 2; x <= high.x >> 2; ++x) {
          const std::uint32_t block = table_.find(BlockTable::key_of(x, y, z));
          if (block == 0) continue;
          const std::uint64_t columns =
              span_bits(low.x - 4 * x, high.x - 4 * x, 1) * 0x1111111111111111;
          for (std::uint64_t bits = table_.occupied(block) & layers & rows & columns; bits != 0;
               bits &= bits - 1) {
            visit(blocks_[block][std::countr_zero(bits)]);
          }
        }
      }
    }
  }
  /// Three cubes in a row have three different bits, whichever blocks they are in. So one word
  /// holds all 27, and the loop over it is the only branch that cannot be foreseen.
  template <typename Visit>
  void for_each_of_27(Cube low, const Visit& visit) const {
    // Along one axis: the bits in the first block and in the next, and which block that is.
    struct Split {
      std::array<std::uint64_t, 2> bits;
      std::array<int, 2> blocks;
    };
    const auto split = [](int first, int width, std::uint64_t copies) {
      const int place = first & 3;
      const std::uint64_t beyond = (std::uint64_t{1} << std::max(place - 1, 0) * width) - 1;
      return Split{{span_bits(place, place + 2, width) * copies, beyond * copies},
                   {first >> 2, (first + 2) >> 2}};
    };
    const Split x = split(low.x, 1, 0x1111111111111111);
    const Split y = split(low.y, 4, 0x0001000100010001);
    const Split z = split(low.z, 16, 1);
    std::array<std::uint32_t, 8> blocks{};
    std::uint64_t occupied = 0;
#pragma GCC unroll 8
    for (int i = 0; i < 8; ++i) {
      blocks[i] =
          table_.find(BlockTable::key_of(x.blocks[i & 1], y.blocks[i >> 1 & 1], z.blocks[i >> 2]));
      occupied |= table_.occupied(blocks[i]) & x.bits[i & 1] & y.bits[i >> 1 & 1] & z.bits[i >> 2];
    }
    for (; occupied != 0; occupied &= occupied - 1) {
      const int bit = std::countr_zero(occupied);
      const auto is_beyond = [bit](const Split& axis) { return axis.bits[1] >> bit & 1; };
      visit(blocks_[blocks[is_beyond(x) + 2 * is_beyond(y) + 4 * is_beyond(z)]][bit]);
    }
  }
  std::uint32_t open_block(Cube cube);

  static void blend(Voxel& voxel, const Voxel& more) {
    voxel.hits = std::min(voxel.hits + more.hits, kLongestMemory);
    const float share = static_cast<float>(more.hits) / static_cast<float>(voxel.hits);
    voxel.mean = voxel.mean + share * (more.mean - voxel.mean);
    voxel.stamp += share * (more.stamp - voxel.stamp);
  }
  /// The index of a cube's voxel. That of a new one is `count`, the number of them so far.
  int index_for(Cube cube, int count) {
    std::uint32_t block = table_.find(block_key(cube));
    if (block == 0) block = open_block(cube);
    const int bit = bit_of(cube);
    const int index = blocks_[block][bit] |=
        count & (static_cast<int>(table_.occupied(block) >> bit & 1) - 1);
    table_.occupy(block, bit);
    return index;
  }

  double cell_;
  float per_metre_;
  std::vector<Voxel> voxels_;
  BlockTable table_;
  std::vector<Block> blocks_ = std::vector<Block>(1);  ///< As the table numbers them
  int lowest_block_ = 0;
  int highest_block_ = 0;
};

/// Whether a voxel of the grid has another well above or below it, as on a wall or a trunk.
bool is_upright(const VoxelGrid& grid, Point3f mean);

}  // namespace retrace::lidar
