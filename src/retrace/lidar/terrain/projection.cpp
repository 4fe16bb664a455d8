#include "retrace/lidar/terrain/projection.hpp"

#include <limits>

#include "retrace/lidar/scans/surface_map.hpp"
#include "retrace/simd/sweeps.hpp"

namespace retrace::lidar {
namespace {

constexpr double kSupportCell = 0.15;
/// A cloud gives one solid point for each square of this side, m.
constexpr double kProjectionCell = 0.05;
constexpr float kJustAboveGround = 0.25F;
constexpr int kCloudBearings = 360;
constexpr float kUnbounded = std::numeric_limits<float>::infinity();

Sighting project_laser(const Returns& returns, const std::vector<ReturnLabel>& labels) {
  Sighting sighting{.sensor = from_above(returns.sensor),
                    .first_bearing = returns.first_bearing,
                    .bearing_step = returns.bearing_step};
  sighting.rays.resize(returns.beams);
  const auto end_ray = [&](Point3f end, float near) {
    const Vec2 along = from_above(end - returns.sensor);
    double turn = wrap_angle(angle_of(along) - returns.first_bearing);
    if (turn < -returns.bearing_step / 2) turn += 2 * kPi;
    const auto beam = std::lround(turn / returns.bearing_step);
    if (beam < 0 || beam >= returns.beams) return;
    FreeRay& ray = sighting.rays[beam];
    const auto range = static_cast<float>(norm(along));
    if (ray.far == 0 || range < ray.far) ray = {.near = near, .far = range};
  };
  // An echo has passed through the least range, but a beam with none may have ended within it.
  for (const Point3f& end : returns.free_ends) end_ray(end, returns.least_range);
  for (std::size_t i = 0; i < labels.size(); ++i) {
    end_ray(returns.points[i], 0);
    if (labels[i].finding == Finding::passable) continue;
    sighting.points.push_back({.position = from_above(returns.points[i]),
                               .taught = labels[i].finding == Finding::taught,
                               .may_be_slope = labels[i].may_be_slope});
  }
  return sighting;
}

/// A bearing is free from where its lowest beam meets the ground up to the first thing that may be
/// solid, or else to its last return.
std::vector<FreeRay> cloud_rays(const Returns& returns, const std::vector<ReturnLabel>& labels) {
  struct Sector {
    float steepest = 0;  ///< The lowest beam's fall for each metre
    float farthest = 0;
    float blocked = kUnbounded;
  };
  std::vector<Sector> sectors(kCloudBearings);
  const auto [ranges, bearings] = simd::polar_of(returns.points, returns.sensor);
  for (std::size_t i = 0; i < labels.size(); ++i) {
    const float range = ranges[i];
    const auto nearest = static_cast<unsigned>(bearings[i] * (kCloudBearings / (2 * kPi)) +
                                               (kCloudBearings + 1) / 2.0);
    Sector& sector = sectors[nearest < kCloudBearings ? nearest : 0];
    sector.steepest = std::max(sector.steepest,
                               (returns.sensor.z - returns.points[i].z) / std::max(range, 0.01F));
    sector.farthest = std::max(sector.farthest, range);
    if (labels[i].finding != Finding::passable) sector.blocked = std::min(sector.blocked, range);
  }
  std::vector<FreeRay> rays(kCloudBearings);
  for (int i = 0; i < kCloudBearings; ++i) {
    const Sector& sector = sectors[i];
    if (sector.steepest == 0) continue;
    rays[i] = {.near = std::max(returns.sensor.z, 0.0F) / sector.steepest,
               .far = std::min(sector.blocked, sector.farthest)};
  }
  return rays;
}

/// Of the many returns from a face, the noise of range puts a few into the square before it. In
/// growth, which a stamp marks, a few returns may be all that there is.
void draw_in_strays(const VoxelGrid& squares, std::vector<SolidPoint>& points) {
  constexpr int kCrowd = 6;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const Voxel& own = squares.voxels()[i];
    if (points[i].taught || own.stamp > 0) continue;
    const Voxel* fullest = &own;
    squares.for_each_near(own.mean, 1, [&](int other) {
      if (squares.voxels()[other].hits > fullest->hits) fullest = &squares.voxels()[other];
    });
    if (fullest->hits >= kCrowd * own.hits)
      points[i].position = lerp(points[i].position, from_above(fullest->mean), 0.4);
  }
}

std::vector<SolidPoint> cloud_points(const Returns& returns, const std::vector<ReturnLabel>& labels,
                                     Vec2 lean) {
  // New and taught points are thinned apart, in two layers of one grid.
  VoxelGrid squares(kProjectionCell);
  std::vector<SolidPoint> points;
  const auto add = [&](Vec2 place, const ReturnLabel& label) {
    const bool taught = label.finding == Finding::taught;
    const std::size_t index =
        squares.add(to_point({place.x, place.y, taught ? 1.0 : 0.0}), label.is_in_growth ? 1 : 0);
    if (index == points.size()) points.push_back({.taught = taught});
    points[index].position = from_above(squares.voxels()[index].mean);
    points[index].top = std::max(points[index].top, label.height);
  };
  for (std::size_t i = 0; i < labels.size(); ++i) {
    const auto [finding, height, is_in_growth, may_be_slope] = labels[i];
    if (finding != Finding::taught && finding != Finding::changed) continue;
    const Vec2 place = from_above(returns.points[i]);
    add(place, labels[i]);
    // A thing's foot passes for ground or grass, and on a slope it is not below what stands out.
    if (finding == Finding::changed && (is_in_growth || height < kJustAboveGround))
      add(place - height * lean, labels[i]);
  }
  draw_in_strays(squares, points);
  return points;
}

/// Few beams meet the outermost twigs of a bush, so it seems smaller than it is. New points whose
/// surroundings are mostly rough are moved outwards.
void widen_foliage(const Returns& returns, const std::vector<ReturnLabel>& labels,
                   std::vector<SolidPoint>& points) {
  constexpr double kLeafCell = 0.12;
  constexpr double kClumpCell = 0.4;
  constexpr double kUnseenTwigs = 0.06;
  SurfaceMap surfaces(kLeafCell, false);
  for (std::size_t i = 0; i < labels.size(); ++i) {
    if (labels[i].finding == Finding::changed) surfaces.add(returns.points[i]);
  }
  VoxelGrid clumps(kClumpCell);
  for (int i = 0; i < std::ssize(surfaces.grid().voxels()); ++i) {
    const Surfel& surfel = surfaces.surfel(i);
    if (surfel.shape == Shape::none) continue;
    clumps.add({surfel.centre.x, surfel.centre.y, 0}, surfel.shape == Shape::rough ? 1 : 0);
  }
  for (SolidPoint& point : points) {
    if (point.taught) continue;
    double surfels = 0;
    double rough = 0;
    Vec2 outwards;
    clumps.for_each_near(to_point({point.position.x, point.position.y, 0}), 1, [&](int index) {
      const Voxel& clump = clumps.voxels()[index];
      surfels += clump.hits;
      rough += static_cast<double>(clump.stamp) * clump.hits;
      outwards = outwards + clump.hits * (point.position - from_above(clump.mean));
    });
    if (surfels < 12 || rough < 0.85 * surfels || norm(outwards) == 0) continue;
    point.position = point.position + (kUnseenTwigs / norm(outwards)) * outwards;
  }
}

}  // namespace

void require_support(const Returns& returns, int support, std::vector<ReturnLabel>& labels) {
  VoxelGrid changed(kSupportCell);
  std::vector<std::pair<std::size_t, int>> voxel_of_point;
  for (std::size_t i = 0; i < labels.size(); ++i) {
    if (labels[i].finding != Finding::changed) continue;
    voxel_of_point.emplace_back(i, changed.add({returns.points[i].x, returns.points[i].y, 0}));
  }
  std::vector<int> company;
  for (const Voxel& voxel : changed.voxels()) {
    int& count = company.emplace_back(0);
    changed.for_each_near(voxel.mean, 1, [&](int other) { count += changed.voxels()[other].hits; });
  }
  for (const auto& [point, voxel] : voxel_of_point) {
    if (company[voxel] < support) labels[point].finding = Finding::doubtful;
  }
}

Sighting project(const Returns& returns, const std::vector<ReturnLabel>& labels, Vec2 lean) {
  if (returns.planar) return project_laser(returns, labels);
  Sighting sighting{.points = cloud_points(returns, labels, lean),
                    .sensor = from_above(returns.sensor),
                    .rays = cloud_rays(returns, labels),
                    .first_bearing = -kPi,
                    .bearing_step = 2 * kPi / kCloudBearings};
  widen_foliage(returns, labels, sighting.points);
  sighting.sensor_height = std::max(returns.sensor.z, 0.0F);
  return sighting;
}

}  // namespace retrace::lidar
