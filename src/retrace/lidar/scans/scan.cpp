#include "retrace/lidar/scans/scan.hpp"

namespace retrace::lidar {
namespace {

constexpr std::size_t kPlanarSamples = 400;
constexpr std::size_t kCandidateSamples = 4000;
constexpr std::size_t kUprightSamples = 900;
constexpr std::size_t kLevelSamples = 600;

/// Ground fills most of a cloud but fixes only three directions, so upright things get a quota.
std::vector<ScanSample> choose_samples(const VoxelGrid& grid, bool planar) {
  std::vector<ScanSample> upright;
  std::vector<ScanSample> level;
  for (const Voxel& voxel : spread(grid.voxels(), planar ? kPlanarSamples : kCandidateSamples)) {
    const bool stands = planar || is_upright(grid, voxel.mean);
    (stands ? upright : level).push_back({voxel.mean, voxel.stamp, stands});
  }
  std::vector<ScanSample> samples = spread(upright, kUprightSamples);
  level = spread(level, kLevelSamples + (kUprightSamples - samples.size()) / 2);
  samples.insert(samples.end(), level.begin(), level.end());
  return samples;
}

}  // namespace

double fitting_cell(const Returns& returns) {
  std::vector<float> ranges;
  for (const Point3f& point : spread(returns.points, 500)) {
    ranges.push_back(norm(point - returns.sensor));
  }
  const double range = ranges.empty() ? 0 : quantile(std::move(ranges), 0.75);
  return returns.planar ? std::clamp(range / 50, 0.08, 0.15) : std::clamp(range / 30, 0.15, 1.0);
}

Scan thin(Returns returns, double cell) {
  VoxelGrid grid =
      returns.planar ? VoxelGrid(cell) : VoxelGrid::of_sweep(returns.points, returns.times, cell);
  for (std::size_t i = 0; returns.planar && i < returns.points.size(); ++i)
    grid.add(returns.points[i], returns.times.empty() ? 0 : returns.times[i]);
  for (const Point3f& point : returns.beside) grid.add(point);
  std::vector<ScanSample> samples = choose_samples(grid, returns.planar);
  return {std::move(returns), cell, grid.voxels(), std::move(samples)};
}

void deskew(Scan& scan, const Twist& velocity) {
  if (scan.returns.times.empty()) return;
  deskew(scan.returns, velocity);
  // The correction is nearly linear in time, so a voxel's mean moves by that of its mean time.
  const Deskew correct(velocity);
  for (Voxel& voxel : scan.voxels) voxel = {correct(voxel.mean, voxel.stamp), 0, voxel.hits};
  for (ScanSample& sample : scan.samples) {
    sample = {correct(sample.position, sample.time), 0, sample.upright};
  }
}

void restate(Scan& scan, const Pose3& T_new_old) {
  restate(scan.returns, T_new_old);
  const PointTransform to_new(T_new_old);
  for (Voxel& voxel : scan.voxels) voxel.mean = to_new(voxel.mean);
  for (ScanSample& sample : scan.samples) sample.position = to_new(sample.position);
}

}  // namespace retrace::lidar
