#pragma once

#include <vector>

#include "retrace/core/points.hpp"

// Clouds sampled straight from surfaces, with no sensor between.

namespace retrace::testing {

using Cloud = std::vector<Point3f>;

/// Adds the parallelogram with the edges `u` and `v`, or a line where `v` is zero.
inline void add_sheet(Cloud& cloud, Point3f corner, Point3f u, Point3f v, float spacing) {
  const int along = static_cast<int>(norm(u) / spacing) + 1;
  const int across = static_cast<int>(norm(v) / spacing) + 1;
  const auto share = [](int i, int count) {
    return (static_cast<float>(i) + 0.5F) / static_cast<float>(count);
  };
  for (int i = 0; i < along; ++i) {
    for (int j = 0; j < across; ++j) {
      cloud.push_back(corner + share(i, along) * u + share(j, across) * v);
    }
  }
}

/// Adds the sides and the top of an upright box.
inline void add_box(Cloud& cloud, Point3f low, Point3f size, float spacing) {
  const Point3f x{.x = size.x};
  const Point3f y{.y = size.y};
  const Point3f z{.z = size.z};
  for (const Point3f& corner : {low, low + y}) add_sheet(cloud, corner, x, z, spacing);
  for (const Point3f& corner : {low, low + x}) add_sheet(cloud, corner, y, z, spacing);
  if (size.z > 0) add_sheet(cloud, low + z, x, y, spacing);
}

/// The ground within `reach` of the origin along each axis, at `height(x, y)`.
template <typename Height>
Cloud ground_of(float reach, float spacing, const Height& height) {
  Cloud cloud;
  add_sheet(cloud, {-reach, -reach, 0}, {.x = 2 * reach}, {.y = 2 * reach}, spacing);
  for (Point3f& point : cloud) point.z = static_cast<float>(height(point.x, point.y));
  return cloud;
}

inline Cloud level_ground(float reach, float spacing) {
  return ground_of(reach, spacing, [](double, double) { return 0.0; });
}

inline Cloud seen_from(const Pose3& T_world_sensor, Cloud cloud) {
  const PointTransform to_sensor(T_world_sensor.inverse());
  for (Point3f& point : cloud) point = to_sensor(point);
  return cloud;
}

}  // namespace retrace::testing
