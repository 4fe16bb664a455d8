#include "retrace/lidar/scans/voxel_grid.hpp"

#include <cstring>
#include <limits>
#include <numeric>

#include "retrace/simd/sweeps.hpp"

namespace retrace::lidar {
namespace {

/// The stretches of consecutive points that share a cube. Their lengths cannot be foreseen, so they
/// are found with no branch: by running totals in fixed point, which are kept where the cube
/// changes.
class Runs {
 public:
  static constexpr std::size_t kBatch = 512;
  static constexpr int kStepBits = 10;
  static constexpr int kSteps = 1 << kStepBits;  ///< Along a cube's side

  struct Run {
    std::array<int, 3> cube{};
    std::uint32_t count = 0;
    std::array<std::uint32_t, 3> steps{};  ///< From the cube's corner, of all its points together
    float stamps = 0;
  };

  explicit Runs(float cubes_per_metre) : scale_(kSteps * cubes_per_metre) {}

  void find(std::span<const Point3f> points, std::span<const float> stamps) {
    simd::quantize(points, scale_, kSteps / 2.0F, steps_);
    steps_[3 * points.size()] = ~steps_[3 * points.size() - 3];
    // Three steps and a count fill one of the smallest vectors, which every processor has.
    using Quad = std::uint32_t __attribute__((vector_size(16)));
    constexpr std::uint32_t kCubeBits = ~std::uint32_t{kSteps - 1};
    Quad total{};
    Total* kept = &totals_[1];
    for (const std::int32_t *at = steps_.data(), *end = at + 3 * points.size(); at != end;
         at += 3) {
      Quad own;
      std::memcpy(&own, at, sizeof own);
      total += (own & Quad{~0U, ~0U, ~0U, 0}) | Quad{0, 0, 0, 1};
      std::memcpy(static_cast<void*>(kept), &total, sizeof total);
      const auto level = [](const std::int32_t* steps) {
        std::uint64_t both = 0;
        std::memcpy(&both, steps, sizeof both);
        return both;
      };
      const std::uint64_t changed =
          (level(at) ^ level(at + 3)) | static_cast<std::uint32_t>(at[2] ^ at[5]);
      kept += static_cast<int>((changed & (std::uint64_t{kCubeBits} << 32 | kCubeBits)) != 0);
    }
    size_ = kept - &totals_[1];
    std::partial_sum(stamps.begin(), stamps.end(), &stamps_[1]);
  }

  std::size_t size() const { return size_; }
  Run operator[](std::size_t i) const {
    const Total& before = totals_[i];
    const Total& after = totals_[i + 1];
    const std::uint32_t count = after.count - before.count;
    const auto cube = [&](std::size_t axis) {
      return steps_[std::size_t{3} * before.count + axis] >> kStepBits;
    };
    const auto steps = [&](std::size_t axis) {
      return after.steps[axis] - before.steps[axis] - count * cube(axis) * kSteps;
    };
    return {{cube(0), cube(1), cube(2)},
            count,
            {steps(0), steps(1), steps(2)},
            stamps_[after.count] - stamps_[before.count]};
  }

 private:
  struct Total {
    std::array<std::uint32_t, 3> steps{};  ///< They wrap round, which no difference shows
    std::uint32_t count = 0;
  };

  float scale_;
  std::array<std::int32_t, 3 * kBatch + 3> steps_{};
  std::array<Total, kBatch + 1> totals_{};
  std::array<float, kBatch + 1> stamps_{};
  std::size_t size_ = 0;
};

}  // namespace

std::uint32_t VoxelGrid::open_block(Cube cube) {
  blocks_.emplace_back();
  lowest_block_ = std::min(lowest_block_, cube.z >> 2);
  highest_block_ = std::max(highest_block_, cube.z >> 2);
  return table_.insert(block_key(cube));
}

VoxelGrid VoxelGrid::of_sweep(std::span<const Point3f> points, std::span<const float> stamps,
                              double cell) {
  constexpr std::size_t kPointsToABlock = 64;
  VoxelGrid grid(cell);
  grid.table_.reserve(points.size() / kPointsToABlock);
  grid.blocks_.reserve(points.size() / kPointsToABlock);
  struct Sum {
    Cube cube;
    std::uint32_t count = 0;
    std::array<std::uint64_t, 3> steps{};
    double stamps = 0;
  };
  std::vector<Sum> sums;
  int count = 0;
  Runs runs(grid.per_metre_);
  for (std::size_t first = 0; first < points.size(); first += Runs::kBatch) {
    const std::size_t size = std::min(Runs::kBatch, points.size() - first);
    runs.find(points.subspan(first, size), stamps.empty() ? stamps : stamps.subspan(first, size));
    if (sums.size() < count + runs.size()) sums.resize(count + runs.size());
    for (std::size_t i = 0; i < runs.size(); ++i) {
      const Runs::Run run = runs[i];
      const Cube cube{run.cube[0], run.cube[1], run.cube[2]};
      const int index = grid.index_for(cube, count);
      count += static_cast<int>(index == count);
      Sum& sum = sums[index];
      sum.cube = cube;
      sum.count += run.count;
      sum.steps = {sum.steps[0] + run.steps[0], sum.steps[1] + run.steps[1],
                   sum.steps[2] + run.steps[2]};
      sum.stamps += run.stamps;
    }
  }
  grid.voxels_.reserve(count);
  for (const Sum& sum : std::span(sums).first(count)) {
    const double share = 1.0 / sum.count;
    const auto mean = [&](int cube, std::uint64_t steps) {
      return cell * (cube - 0.5 + (share * static_cast<double>(steps) + 0.5) / Runs::kSteps);
    };
    grid.voxels_.push_back(
        {to_point({mean(sum.cube.x, sum.steps[0]), mean(sum.cube.y, sum.steps[1]),
                   mean(sum.cube.z, sum.steps[2])}),
         static_cast<float>(share * sum.stamps),
         static_cast<int>(std::min<std::uint32_t>(sum.count, kLongestMemory))});
  }
  return grid;
}

const Voxel* VoxelGrid::at(Point3f point) const {
  const Cube cube = cube_of(point);
  const std::uint32_t block = table_.find(block_key(cube));
  const int bit = bit_of(cube);
  return (table_.occupied(block) >> bit & 1) != 0 ? &voxels_[blocks_[block][bit]] : nullptr;
}

int VoxelGrid::nearest(Point3f point, int radius) const {
  // Squares order as their bits do, and the least of whole numbers takes no branch.
  const auto rank_of = [](float squared, int index) {
    return std::uint64_t{std::bit_cast<std::uint32_t>(squared)} << 32 |
           static_cast<std::uint32_t>(index);
  };
  std::uint64_t best = rank_of(std::numeric_limits<float>::max(), -1);
  const auto consider = [&](int index) {
    const Point3f gap = voxels_[index].mean - point;
    best = std::min(best, rank_of(dot(gap, gap), index));
  };
  for_each_near(point, 1, consider);
  const auto least = std::bit_cast<float>(static_cast<std::uint32_t>(best >> 32));
  if (radius > 1 && least > cell_ * cell_) for_each_near(point, radius, consider);
  return static_cast<int>(best);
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
