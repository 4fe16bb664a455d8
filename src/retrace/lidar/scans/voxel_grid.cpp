#include "retrace/lidar/scans/voxel_grid.hpp"

#include <cstring>
#include <limits>

namespace retrace::lidar {

void VoxelGrid::open_block(std::uint64_t key, int cube_z) {
  const auto [entry, is_new] = index_.try_emplace(key, static_cast<int>(blocks_.size()));
  if (is_new) {
    blocks_.emplace_back();
    lowest_block_ = std::min(lowest_block_, cube_z >> 2);
    highest_block_ = std::max(highest_block_, cube_z >> 2);
  }
  last_key_ = key;
  last_block_ = entry->second;
}

void VoxelGrid::add_sweep(std::span<const Point3f> points, std::span<const float> stamps) {
  // Plain loops of a fixed length become vector instructions on x86-64 and ARM alike.
  constexpr std::size_t kBatch = 256;
  static_assert(sizeof(Point3f) == 3 * sizeof(float));
  std::array<float, 3 * kBatch> coordinates{};
  std::array<int, 3 * kBatch> cubes{};
  for (std::size_t first = 0; first < points.size(); first += kBatch) {
    const std::size_t count = std::min(kBatch, points.size() - first);
    std::memcpy(coordinates.data(), &points[first], count * sizeof(Point3f));
    for (float& coordinate : coordinates) coordinate = in_cubes(coordinate);
    for (std::size_t i = 0; i < cubes.size(); ++i) cubes[i] = rounded_down(coordinates[i]);

    const auto hit = [&](std::size_t i) {
      return Voxel{points[first + i], stamps.empty() ? 0 : stamps[first + i], 1};
    };
    for (std::size_t i = 0; i < count;) {
      const Cube cube{cubes[3 * i], cubes[3 * i + 1], cubes[3 * i + 2]};
      const int index = add_to(cube, hit(i));
      // A run of points in one cube needs no look-up, and its mean can stay in registers.
      Voxel voxel = voxels_[index];
      for (++i; i < count; ++i) {
        if (((cubes[3 * i] ^ cube.x) | (cubes[3 * i + 1] ^ cube.y) | (cubes[3 * i + 2] ^ cube.z)) !=
            0)
          break;
        blend(voxel, hit(i));
      }
      voxels_[index] = voxel;
    }
  }
}

const Voxel* VoxelGrid::at(Point3f point) const {
  const Cube cube = cube_of(point);
  const auto found = index_.find(key_of(cube.x >> 2, cube.y >> 2, cube.z >> 2));
  if (found == index_.end()) return nullptr;
  const Block& block = blocks_[found->second];
  const int bit = bit_of(cube);
  return (block.occupied >> bit & 1) != 0 ? &voxels_[block.voxels[bit]] : nullptr;
}

int VoxelGrid::nearest(Point3f point, int radius) const {
  int best = -1;
  float least = std::numeric_limits<float>::infinity();
  const auto consider = [&](int index) {
    const Point3f gap = voxels_[index].mean - point;
    const float squared = dot(gap, gap);
    best = squared < least ? index : best;
    least = std::min(squared, least);
  };
  for_each_near(point, 1, consider);
  if (radius > 1 && least > cell_ * cell_) for_each_near(point, radius, consider);
  return best;
}

bool is_upright(const VoxelGrid& grid, Point3f mean) {
  // Sloping ground also straddles two layers, but its means then lie close together.
  const auto cell = static_cast<float>(grid.cell());
  const auto stands_apart = [&](float offset) {
    const Voxel* other = grid.at(mean + Point3f{.z = offset});
    return other != nullptr && std::abs(other->mean.z - mean.z) > 0.7F * cell;
  };
  return stands_apart(cell) || stands_apart(-cell);
}

}  // namespace retrace::lidar
