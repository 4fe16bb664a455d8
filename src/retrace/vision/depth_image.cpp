#include "retrace/vision/depth_image.hpp"

#include <algorithm>

#include "retrace/core/points.hpp"

namespace retrace::vision {
namespace {

constexpr double kMillimetre = 0.001;

/// Zero where the pixel has no depth.
double depth_at(const StereoPair& pair, int column, int row) {
  return kMillimetre * pair.depth[static_cast<std::size_t>(row) * pair.left.width + column];
}

}  // namespace

Disparity measured_disparity(const StereoPair& pair, float u, float v) {
  constexpr int kReach = 2;
  constexpr float kGreatestBend = 1;
  const auto column = static_cast<int>(std::lround(u));
  const auto row = static_cast<int>(std::lround(v));
  if (std::min({column, row, pair.left.width - 1 - column, pair.left.height - 1 - row}) < kReach)
    return {};
  constexpr std::array<std::array<int, 2>, 5> kCross{
      {{0, 0}, {-kReach, 0}, {kReach, 0}, {0, -kReach}, {0, kReach}}};
  std::array<float, kCross.size()> around{};
  for (std::size_t i = 0; i < kCross.size(); ++i) {
    const double depth = depth_at(pair, column + kCross.at(i)[0], row + kCross.at(i)[1]);
    if (depth == 0) return {};
    around.at(i) = static_cast<float>(pair.camera.fx * pair.camera.baseline / depth);
  }
  const auto [middle, left, right, above, below] = around;
  if (std::max(std::abs(left + right - 2 * middle), std::abs(above + below - 2 * middle)) >
      kGreatestBend) {
    return {};
  }
  const float per_column = (right - left) / (2 * kReach);
  const float per_row = (below - above) / (2 * kReach);
  return {.value = (middle + left + right + above + below) / 5 +
                   per_column * (u - static_cast<float>(column)) +
                   per_row * (v - static_cast<float>(row)),
          .per_column = per_column,
          .per_row = per_row};
}

std::vector<Point3f> measured_points(const StereoPair& pair, double range) {
  constexpr int kColumnsTaken = 200;
  const int stride = std::max(2, pair.left.width / kColumnsTaken);
  const StereoCamera& camera = pair.camera;
  std::vector<Point3f> points;
  for (int row = 0; row < pair.left.height; row += stride) {
    for (int column = 0; column < pair.left.width; column += stride) {
      const double x = depth_at(pair, column, row);
      if (x == 0 || x > range) continue;
      points.push_back(
          to_point({x, x * (camera.cx - column) / camera.fx, x * (camera.cy - row) / camera.fy}));
    }
  }
  return points;
}

}  // namespace retrace::vision
