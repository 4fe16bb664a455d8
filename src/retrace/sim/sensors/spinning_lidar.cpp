#include "retrace/sim/spinning_lidar.hpp"

#include <algorithm>

#include "retrace/core/points.hpp"

namespace retrace::sim {
namespace {

constexpr float kLidarRangeMin = 0.3F;
// Drawing from a table costs a tenth of computing a normal deviate for every point.
constexpr std::size_t kNoiseTableSize = 4096;

/// Linear in the quaternion, which is as good as a slerp over one scan.
Pose3 blend(const Pose3& a, const Pose3& b, double share) {
  const auto mix = [share](double from, double to) { return from + share * (to - from); };
  const Quaternion& p = a.rotation;
  const Quaternion& q = b.rotation;
  const double sign = p.x * q.x + p.y * q.y + p.z * q.z + p.w * q.w < 0 ? -1 : 1;
  const Quaternion r{.x = mix(p.x, sign * q.x),
                     .y = mix(p.y, sign * q.y),
                     .z = mix(p.z, sign * q.z),
                     .w = mix(p.w, sign * q.w)};
  const double length = std::sqrt(square(r.x) + square(r.y) + square(r.z) + square(r.w));
  return {{mix(a.position.x, b.position.x), mix(a.position.y, b.position.y),
           mix(a.position.z, b.position.z)},
          {.x = r.x / length, .y = r.y / length, .z = r.z / length, .w = r.w / length}};
}

}  // namespace

SpinningLidar::SpinningLidar(const SpinningLidarModel& model, Terrain terrain,
                             const std::vector<Body>& bodies, const std::vector<Pose2>& places,
                             Random& wind)
    : model_(model),
      terrain_(std::move(terrain)),
      origin_(places.front().position),
      fixed_(fixed_mesh(terrain_, bodies, places, model.range, {wind})) {
  for (const Body& body : bodies) {
    if (!body.is_fixed()) passing_.push_back(body);
  }
  for (int column = 0; column < model.columns; ++column) {
    const Vec2 bearing =
        unit_vector(std::min(model.field_of_view, 2 * kPi) * (0.5 - 1.0 * column / model.columns));
    for (int ring = 0; ring < model.rings; ++ring) {
      const auto [out, up] = unit_vector(model.lowest + (model.highest - model.lowest) * ring /
                                                            std::max(model.rings - 1, 1));
      beams_.push_back(to_point({out * bearing.x, out * bearing.y, up}));
    }
  }
  while (noise_.size() < kNoiseTableSize) {
    noise_.push_back(static_cast<float>(wind.normal(model.noise)));
    noise_.push_back(-noise_.back());
  }
}

std::vector<Ray> SpinningLidar::aim(const Pose3& T_world_first, const Pose3& T_world_last) const {
  std::vector<Ray> rays;
  rays.reserve(beams_.size());
  for (int column = 0; column < model_.columns; ++column) {
    const auto [position, rotation] =
        blend(T_world_first, T_world_last, (column + 1.0) / model_.columns);
    const Point3f origin = to_point({position.x - origin_.x, position.y - origin_.y, position.z});
    const Pose3 turn{{}, rotation};
    const Point3f x = to_point(turn * Vec3{1, 0, 0});
    const Point3f y = to_point(turn * Vec3{0, 1, 0});
    const Point3f z = to_point(turn * Vec3{0, 0, 1});
    for (int ring = 0; ring < model_.rings; ++ring) {
      const Point3f b = beams_[rays.size()];
      rays.push_back(
          {.origin = origin,
           .direction = {b.x * x.x + b.y * y.x + b.z * z.x, b.x * x.y + b.y * y.y + b.z * z.y,
                         b.x * x.z + b.y * y.z + b.z * z.z},
           .range = static_cast<float>(model_.range)});
    }
  }
  return rays;
}

PointCloud SpinningLidar::scan(const Pose3& T_world_first, const Pose3& T_world_last, double t,
                               double period, Random& random) const {
  std::vector<Ray> rays = aim(T_world_first, T_world_last);
  fixed_.cast(rays);

  Mesh passing{.origin = origin_};
  const Vec2 here{T_world_last.position.x, T_world_last.position.y};
  for (const Body& body : passing_) {
    if (!body.is_present(t) || body.shape_at(t).distance_to(here) > model_.range) continue;
    add_body(passing, terrain_, body, t, {random});
  }
  if (!passing.triangles.empty()) RayCaster(passing).cast(rays);

  PointCloud cloud;
  cloud.points.reserve(rays.size());
  cloud.times.reserve(rays.size());
  std::size_t i = 0;
  for (int column = 0; column < model_.columns; ++column) {
    const auto time = static_cast<float>(period * ((column + 1.0) / model_.columns - 1));
    for (int ring = 0; ring < model_.rings; ++ring, ++i) {
      if (rays[i].range >= static_cast<float>(model_.range)) continue;
      const float range = rays[i].range + noise_[random.bits() % kNoiseTableSize];
      if (range < kLidarRangeMin) continue;
      cloud.points.push_back({range * beams_[i].x, range * beams_[i].y, range * beams_[i].z});
      cloud.times.push_back(time);
    }
  }
  return cloud;
}

}  // namespace retrace::sim
