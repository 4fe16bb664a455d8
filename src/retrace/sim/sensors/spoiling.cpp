#include "retrace/sim/sensors/spoiling.hpp"

#include <algorithm>

#include "retrace/core/points.hpp"

namespace retrace::sim {
namespace {

using Kind = Fault::Kind;

bool is_in_sector(const Fault& fault, double bearing) {
  return std::abs(wrap_angle(bearing - fault.bearing)) <= fault.width / 2;
}

/// Where a drop is met, short of the beam's own end.
float speck_before(float range, Random& random) {
  constexpr float kNearestSpeck = 0.3F;
  constexpr float kFarthestSpeck = 6;
  return range > kNearestSpeck
             ? static_cast<float>(random.uniform(kNearestSpeck, std::min(range, kFarthestSpeck)))
             : range;
}

}  // namespace

void spoil(std::optional<LaserScan>& scan, const Fault& fault, Random& random) {
  if (fault.kind == Kind::silent_lidar) scan.reset();
  if (!scan) return;
  for (std::size_t beam = 0; beam < scan->ranges.size(); ++beam) {
    float& range = scan->ranges[beam];
    const double bearing = scan->angle_min + static_cast<double>(beam) * scan->angle_increment;
    if (fault.kind == Kind::blind_lidar) range = std::numeric_limits<float>::infinity();
    if (fault.kind == Kind::seam &&
        std::abs(wrap_angle(bearing - fault.bearing)) < std::abs(scan->angle_increment)) {
      range = std::min(range, static_cast<float>(fault.size));
    }
    if (!is_in_sector(fault, bearing)) continue;
    if (fault.kind == Kind::covered_lidar) range = 0;
    if (fault.kind == Kind::speckle && random.uniform() < fault.size)
      range = speck_before(range, random);
  }
}

void spoil(std::optional<PointCloud>& cloud, const Fault& fault, Random& random) {
  constexpr double kHalfSeam = 0.007;
  if (fault.kind == Kind::silent_lidar) cloud.reset();
  if (!cloud) return;
  PointCloud spoilt;
  for (std::size_t i = 0; i < cloud->points.size() && fault.kind != Kind::blind_lidar; ++i) {
    Point3f point = cloud->points[i];
    const double bearing = quick_bearing(point);
    if (fault.kind == Kind::covered_lidar && is_in_sector(fault, bearing)) continue;
    if (fault.kind == Kind::speckle && is_in_sector(fault, bearing) &&
        random.uniform() < fault.size) {
      point = speck_before(norm(point), random) / norm(point) * point;
    }
    if (fault.kind == Kind::seam && std::abs(wrap_angle(bearing - fault.bearing)) < kHalfSeam) {
      point = std::min(static_cast<float>(fault.size) / norm(point), 1.0F) * point;
    }
    spoilt.points.push_back(point);
    if (!cloud->times.empty()) spoilt.times.push_back(cloud->times[i]);
  }
  cloud = std::move(spoilt);
}

void spoil(std::shared_ptr<const StereoPair>& pair, const Fault& fault) {
  constexpr std::uint8_t kMud = 40;
  if (fault.kind == Kind::silent_lidar) pair.reset();
  if (!pair || (fault.kind != Kind::blind_lidar && fault.kind != Kind::covered_lidar)) return;
  StereoPair spoilt = *pair;
  for (Image* image : {&spoilt.left, &spoilt.right}) {
    for (std::size_t i = 0; i < image->pixels.size(); ++i) {
      const auto column = static_cast<double>(i / image->channels % image->width);
      if (fault.kind == Kind::blind_lidar) {
        image->pixels[i] = 0;
      } else if (is_in_sector(fault, std::atan((spoilt.camera.cx - column) / spoilt.camera.fx))) {
        image->pixels[i] = kMud;
      }
    }
  }
  for (std::size_t i = 0; i < spoilt.depth.size(); ++i) {
    const auto column = static_cast<double>(i % spoilt.left.width);
    if (fault.kind == Kind::blind_lidar ||
        is_in_sector(fault, std::atan((spoilt.camera.cx - column) / spoilt.camera.fx)))
      spoilt.depth[i] = 0;
  }
  pair = std::make_shared<const StereoPair>(std::move(spoilt));
}

}  // namespace retrace::sim
