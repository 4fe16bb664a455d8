#include "retrace/lidar/scans/surface_map.hpp"

#include <Eigen/Geometry>

#include <optional>

namespace retrace::lidar {
namespace {

/// A beam that grazes a wall also leaves lone points, but somewhere else in each scan.
constexpr int kHitsOfAPost = 3;
/// The most that the variance across a flat surface may be, as a share of the least along it.
constexpr double kFlatness = 0.1;
/// Planar voxels are this large only outdoors, where bands and scraps are mostly of the ground, m.
constexpr double kWideScene = 0.13;

struct Scatter {
  int count = 0;
  Point3f centroid;
  Eigen::Matrix3d covariance;
};

Scatter scatter_around(const VoxelGrid& grid, Point3f mean, int radius) {
  int count = 0;
  Point3f sum;
  Point3f squares;
  Point3f products;
  grid.for_each_near(mean, radius, [&](int index) {
    const Point3f d = grid.voxels()[index].mean - mean;
    ++count;
    sum = sum + d;
    squares = squares + Point3f{d.x * d.x, d.y * d.y, d.z * d.z};
    products = products + Point3f{d.x * d.y, d.x * d.z, d.y * d.z};
  });
  const float share = 1 / static_cast<float>(std::max(count, 1));
  const Eigen::Vector3d shift(share * sum.x, share * sum.y, share * sum.z);
  Eigen::Matrix3d moments;
  moments << squares.x, products.x, products.y, products.x, squares.y, products.z, products.y,
      products.z, squares.z;
  return {count, mean + share * sum, double{share} * moments - shift * shift.transpose()};
}

struct Axes {
  Point3f normal;
  double across = 0;  ///< The variance along the normal
  double along = 0;   ///< The least variance within the surface
};

/// By the closed form for a symmetric matrix. Its `cos(acos(r) / 3)` is `(1 + u) / 2`, where
/// `u²(u + 3) = 2(1 + r)`; two of Newton's steps solve that for a fraction of the trigonometry.
std::pair<double, double> least_eigenvalues(const Eigen::Matrix3d& matrix) {
  const double mean = matrix.trace() / 3;
  const Eigen::Matrix3d centred = matrix - mean * Eigen::Matrix3d::Identity();
  const double spread = std::sqrt(centred.squaredNorm() / 6);
  if (!(spread > 1e-30)) return {mean, mean};
  const double right =
      std::clamp(2 - centred.determinant() / (spread * spread * spread), 1e-30, 4.0);
  const double root = std::sqrt(right);
  double u = root * (0.57735 - root * (0.0520 - 0.00666 * root));
  for (int step = 0; step < 2; ++step) u -= (u * u * (u + 3) - right) / (3 * u * (u + 2));
  const double gap = std::sqrt(std::max(3 * (1 - u) * (3 + u), 0.0));
  return {mean - spread * (1 + u), mean + spread * (1 + u - gap) / 2};
}

Axes axes_of(const Eigen::Matrix3d& covariance, bool planar) {
  if (planar) {
    const double middle = (covariance(0, 0) + covariance(1, 1)) / 2;
    const Vec2 lean{(covariance(0, 0) - covariance(1, 1)) / 2, covariance(0, 1)};
    const Vec2 normal = left_of(unit_vector(angle_of(lean) / 2));
    return {to_point({normal.x, normal.y, 0}), middle - norm(lean), middle + norm(lean)};
  }
  const auto [least, middle] = least_eigenvalues(covariance);
  const Eigen::Matrix3d flat = covariance - least * Eigen::Matrix3d::Identity();
  // Its columns span the surface, and the longest cross product is the surest.
  Eigen::Vector3d normal = flat.col(0).cross(flat.col(1));
  for (const int column : {0, 1}) {
    const Eigen::Vector3d other = flat.col(column).cross(flat.col(2));
    if (other.squaredNorm() > normal.squaredNorm()) normal = other;
  }
  normal = normal.squaredNorm() > 0 ? normal.normalized() : Eigen::Vector3d::UnitZ();
  return {to_point({normal.x(), normal.y(), normal.z()}), least, middle};
}

/// A noisy laser draws a wall several voxels thick, which only shows as a line from further off.
std::optional<Surfel> thick_wall(const VoxelGrid& grid, Point3f mean) {
  constexpr int kRadius = 4;
  constexpr int kFewestVoxels = 12;
  const Scatter scatter = scatter_around(grid, mean, kRadius);
  const Axes axes = axes_of(scatter.covariance, true);
  if (scatter.count < kFewestVoxels || axes.across > 1.8 * kFlatness * axes.along)
    return std::nullopt;
  return Surfel{.centre = scatter.centroid,
                .normal = axes.normal,
                .variance = static_cast<float>(std::max(axes.across, 0.0)),
                .shape = Shape::flat};
}

/// Whether all that is near is one small thing, such as a trunk, which has been seen time and
/// again.
bool stands_alone(const VoxelGrid& grid, Point3f mean) {
  constexpr int kRadius = 3;
  bool is_small = true;
  int hits = 0;
  int count = 0;
  grid.for_each_near(mean, kRadius, [&](int index) {
    const Voxel& voxel = grid.voxels()[index];
    is_small &= norm(voxel.mean - mean) < 2.2 * grid.cell();
    hits += voxel.hits;
    ++count;
  });
  return is_small && hits >= kHitsOfAPost * count;
}

}  // namespace

SurfaceMap::SurfaceMap(std::span<const Point3f> points, double cell, bool planar)
    : SurfaceMap(cell, planar) {
  for (const Point3f& point : points) grid_.add(point, 0, kHitsOfAPost);
}

Surfel SurfaceMap::fit(Point3f mean) const {
  const double area = square(cell());
  Scatter scatter;
  for (int radius = 1; radius <= (planar_ ? 3 : 2); ++radius) {
    scatter = scatter_around(grid_, mean, radius);
    // One ring of a 3D lidar, even where it turns a corner, fills fewer voxels than a surface.
    if (scatter.count < (planar_ ? 3 : 1 + 4 * radius)) continue;
    const Axes axes = axes_of(scatter.covariance, planar_);
    if (axes.along < 0.15 * area * radius) continue;
    const bool flat = axes.across < kFlatness * axes.along;
    if (const auto wall =
            planar_ && !flat && cell() < kWideScene ? thick_wall(grid_, mean) : std::nullopt)
      return *wall;
    const bool is_stub = planar_ && cell() < kWideScene && stands_alone(grid_, mean);
    return {.centre = flat ? scatter.centroid : mean,
            .normal = axes.normal,
            .variance = static_cast<float>(std::max(axes.across, 0.0)),
            .shape = flat ? Shape::flat : Shape::rough,
            .is_stub = is_stub};
  }
  const double girth = scatter.covariance(0, 0) + scatter.covariance(1, 1);
  if (girth > 0.4 * area || (!planar_ && scatter.covariance(2, 2) < 0.4 * area)) return {};
  return {.centre = mean, .variance = static_cast<float>(girth + area / 16), .shape = Shape::post};
}

const Surfel& SurfaceMap::surfel(int voxel) {
  fitted_.resize(grid_.voxels().size());
  Fitted& entry = fitted_[voxel];
  if (entry.version != version_) {
    const Voxel& source = grid_.voxels()[voxel];
    entry = {fit(source.mean), version_};
    if (entry.surfel.shape == Shape::post && source.hits < kHitsOfAPost) entry.surfel = {};
  }
  return entry.surfel;
}

std::vector<Point3f> SurfaceMap::confirmed_points() const {
  std::vector<Point3f> points;
  for (const Voxel& voxel : grid_.voxels()) {
    if (voxel.hits >= kHitsOfAPost || fit(voxel.mean).shape != Shape::post) {
      points.push_back(voxel.mean);
    }
  }
  return points;
}

}  // namespace retrace::lidar
