#pragma once

#include <vector>

#include "retrace/lidar/scans/returns.hpp"
#include "retrace/lidar/scans/voxel_grid.hpp"

namespace retrace::lidar {

/// A point chosen for registration.
struct ScanSample {
  Point3f position;
  float time = 0;
  bool upright = false;  ///< On something that fixes the place, as level ground does not
};

/// One sweep at three densities, in the robot's frame.
struct Scan {
  Returns returns;
  double cell = 0;
  std::vector<Voxel> voxels;  ///< Stamped with their mean time
  std::vector<ScanSample> samples;

  /// Whether there is enough to register.
  bool is_usable() const { return samples.size() >= (returns.planar ? 6 : 50); }
};

/// The voxel size that suits the ranges of these returns, m.
double fitting_cell(const Returns& returns);

Scan thin(Returns returns, double cell);

/// Corrects all three densities for the robot's motion during the sweep.
void deskew(Scan& scan, const Twist& velocity);
/// Gives all three in the robot's frame of another time.
void restate(Scan& scan, const Pose3& T_new_old);

/// At most `most` of the items, evenly spread.
template <typename Item>
std::vector<Item> spread(const std::vector<Item>& items, std::size_t most) {
  const std::size_t count = std::min(most, items.size());
  std::vector<Item> chosen;
  chosen.reserve(count);
  for (std::size_t i = 0; i < count; ++i) {
    // The place within each stride varies, or one beam of a multi-beam lidar could get them all.
    const std::size_t first = i * items.size() / count;
    const std::size_t stride = (i + 1) * items.size() / count - first;
    chosen.push_back(items[first + ((i * 40503 & 0xffff) * stride >> 16)]);
  }
  return chosen;
}

/// The value that `share` of the values lie below. There must be one.
inline float quantile(std::vector<float> values, double share) {
  const auto rank = static_cast<std::ptrdiff_t>(share * static_cast<double>(values.size() - 1));
  std::nth_element(values.begin(), values.begin() + rank, values.end());
  return values[rank];
}

}  // namespace retrace::lidar
