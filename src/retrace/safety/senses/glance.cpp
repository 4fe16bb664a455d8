#include "retrace/safety/senses/glance.hpp"

#include <algorithm>

#include "retrace/core/points.hpp"

namespace retrace::safety {
namespace {

constexpr int kImageStrips = 16;

bool has_depths(const StereoPair& pair, int strip) {
  constexpr std::size_t kFewestDepths = 20;
  const auto width = static_cast<std::size_t>(pair.left.width);
  const std::size_t column = (2 * strip + 1) * width / (std::size_t{2} * kImageStrips);
  std::size_t known = 0;
  for (std::size_t i = column; i < pair.depth.size(); i += width)
    known += pair.depth[i] > 0 ? 1 : 0;
  return known >= kFewestDepths;
}

/// Whether the lower two thirds of a strip of the image differ from place to place. Blocks are
/// compared, since noise alone makes pixels differ.
bool has_contrast(const Image& image, int strip) {
  constexpr int kBlocks = 16;
  constexpr int kLeastContrast = 3;
  const int width = image.width / kImageStrips;
  const int height = 2 * image.height / 3 / kBlocks;
  int darkest = 255;
  int brightest = 0;
  for (int block = 0; block < kBlocks; ++block) {
    int sum = 0;
    for (int row = image.height - (block + 1) * height; row < image.height - block * height;
         ++row) {
      for (int column = strip * width; column < (strip + 1) * width; ++column) {
        sum +=
            image.pixels[(static_cast<std::size_t>(row) * image.width + column) * image.channels];
      }
    }
    darkest = std::min(darkest, sum / (width * height));
    brightest = std::max(brightest, sum / (width * height));
  }
  return brightest - darkest >= kLeastContrast;
}

/// Wide enough that the sparsest lidars have a column in each.
constexpr int kCloudSectors = 90;

struct CloudSector {
  float farthest = 0;
  bool ends_on_thing = false;  ///< And not on the ground
  bool looks_down = false;
  bool sees_its_feet =
      false;  ///< It meets the ground, or what hides it, about where level ground is

  bool has_points() const { return farthest > 0; }
};
using CloudSectors = std::array<CloudSector, kCloudSectors>;

CloudSectors sectors_of(const PointCloud& cloud, const Pose3& T_robot_sensor,
                        const Footprint& body) {
  constexpr float kGroundHeight = 0.15F;
  constexpr std::size_t kEnoughPoints = 16000;
  CloudSectors sectors{};
  const PointTransform to_robot(T_robot_sensor);
  const Point3f sensor = to_point(T_robot_sensor.position);
  const float feet = std::max(7.0F, 6 * sensor.z);
  // A prime stride falls on every ring and every column of a dense cloud.
  const std::size_t count = cloud.points.size();
  const std::size_t stride = count > 4 * kEnoughPoints ? 7 : count > 2 * kEnoughPoints ? 3 : 1;
  for (std::size_t i = 0; i < count; i += stride) {
    const Point3f point = to_robot(cloud.points[i]);
    const Point3f ray = point - sensor;
    const float out = std::sqrt(ray.x * ray.x + ray.y * ray.y);
    if (!(out > 0.05F && out < 1e4F) || is_on_body(from_above(point), body)) continue;
    CloudSector& sector =
        sectors[static_cast<int>((quick_bearing(ray) + kPi) / (2 * kPi) * kCloudSectors) %
                kCloudSectors];
    const bool looks_down = ray.z < -0.02F * out;
    sector.looks_down |= looks_down;
    sector.sees_its_feet |= looks_down && out < feet;
    if (out <= sector.farthest) continue;
    sector.farthest = out;
    sector.ends_on_thing = point.z > kGroundHeight;
  }
  return sectors;
}

/// Where the ground falls away under a lidar's lowest beam, the returns recede before they cease.
/// Mud cuts them off. There must be a sector with points.
bool has_sharp_edges(const CloudSectors& sectors, int gap) {
  return std::ranges::all_of(std::array{1, kCloudSectors - 1}, [&](int step) {
    int edge = gap;
    while (!sectors[edge].has_points()) edge = (edge + step) % kCloudSectors;
    return sectors[edge].sees_its_feet || sectors[(edge + step) % kCloudSectors].sees_its_feet;
  });
}

}  // namespace

Glance glance_of(const LaserScan& scan, const Mount& mount, const Footprint& body) {
  const double across_body = body.radius() + norm(mount.pose.position) + 0.1;
  const auto reach_on = [&](double bearing) {
    const std::optional<std::size_t> beam = mount.beam_at(scan, bearing);
    if (!beam) return Glance::kOutside;
    const float range = scan.ranges[*beam];
    const auto ends_on_body = [&](double length) {
      return length < across_body && is_on_body(mount.point_at(bearing, length), body);
    };
    if (is_too_close(range))
      return ends_on_body(scan.range_min) ? Glance::kBlank : Glance::kExcused;
    const bool has_seen = is_free(range) || (is_echo(scan, range) && !ends_on_body(range));
    return has_seen ? static_cast<float>(scan.range_max) : Glance::kBlank;
  };
  Glance glance;
  for (int i = 0; i < Glance::kBearings; ++i) glance.reach[i] = reach_on(Glance::bearing_of(i));
  return glance;
}

Glance glance_of(const PointCloud& cloud, const Pose3& T_robot_sensor, const Footprint& body,
                 double range) {
  const CloudSectors sectors = sectors_of(cloud, T_robot_sensor, body);
  const bool is_empty = std::ranges::none_of(sectors, &CloudSector::has_points);
  const bool is_flat = !is_empty && std::ranges::none_of(sectors, &CloudSector::looks_down);
  const auto most = static_cast<float>(range);
  const auto reach_in = [&](int index) {
    const CloudSector& sector = sectors[index];
    if (is_flat || sector.ends_on_thing) return most;
    if (sector.has_points()) return std::min(sector.farthest, most);
    return is_empty || has_sharp_edges(sectors, index) ? Glance::kOutside : Glance::kExcused;
  };
  constexpr int kPerSector = Glance::kBearings / kCloudSectors;
  Glance glance;
  for (std::ptrdiff_t i = 0; i < kCloudSectors; ++i) {
    std::fill_n(glance.reach.begin() + i * kPerSector, kPerSector, reach_in(static_cast<int>(i)));
  }
  return glance;
}

Glance glance_of(const StereoPair& pair, const Mount& mount, double range) {
  std::array<bool, kImageStrips> is_clear{};
  for (int strip = 0; strip < kImageStrips; ++strip) {
    is_clear[strip] =
        has_contrast(pair.left, strip) &&
        (pair.has_depth() ? has_depths(pair, strip) : has_contrast(pair.right, strip));
  }
  Glance glance;
  for (int i = 0; i < Glance::kBearings; ++i) {
    const double angle = mount.handedness * wrap_angle(Glance::bearing_of(i) - mount.pose.yaw);
    const double across =
        std::abs(angle) < 1.5
            ? (pair.camera.cx - pair.camera.fx * std::tan(angle)) / pair.left.width
            : -1;
    glance.reach[i] = across < 0 || across >= 1 ? Glance::kOutside
                      : is_clear[static_cast<std::size_t>(across * kImageStrips)]
                          ? static_cast<float>(range)
                          : Glance::kBlank;
  }
  return glance;
}

}  // namespace retrace::safety
