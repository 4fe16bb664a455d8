#include "retrace/formats/exports.hpp"

#include "retrace/formats/io/byte_reader.hpp"

namespace retrace::formats {

std::string route_csv(std::span<const Pose3> poses) {
  std::string text = "x,y,yaw,z\n";
  for (const Pose3& pose : poses) {
    const Vec3 at = pose.position;
    text += fmt::format("{:.4f},{:.4f},{:.5f},{:.4f}\n", at.x, at.y, pose.planar().yaw, at.z);
  }
  return text;
}

std::string route_tum(std::span<const Pose3> poses) {
  constexpr double kLeastStep = 0.001;
  std::string text = "# distance x y z qx qy qz qw\n";
  double along = 0;
  for (std::size_t i = 0; i < poses.size(); ++i) {
    const auto& [at, q] = poses[i];
    if (i > 0)
      along +=
          std::max(kLeastStep, distance(poses[i - 1].planar().position, {.x = at.x, .y = at.y}));
    text += fmt::format("{:.4f} {:.4f} {:.4f} {:.4f} {:.7f} {:.7f} {:.7f} {:.7f}\n", along, at.x,
                        at.y, at.z, q.x, q.y, q.z, q.w);
  }
  return text;
}

std::string points_pcd(std::span<const Vec3> points) {
  constexpr double kLargestForFloats = 16384;
  const bool needs_doubles = std::any_of(points.begin(), points.end(), [](Vec3 point) {
    return std::hypot(point.x, point.y, point.z) > kLargestForFloats;
  });
  std::string bytes = fmt::format(
      "VERSION 0.7\nFIELDS x y z\nSIZE {0} {0} {0}\nTYPE F F F\nCOUNT 1 1 1\nWIDTH {1}\nHEIGHT 1\n"
      "VIEWPOINT 0 0 0 1 0 0 0\nPOINTS {1}\nDATA binary\n",
      needs_doubles ? sizeof(double) : sizeof(float), points.size());
  for (const Vec3& point : points) {
    for (const double value : {point.x, point.y, point.z}) {
      if (needs_doubles) {
        store_number(bytes, value);
      } else {
        store_number(bytes, static_cast<float>(value));
      }
    }
  }
  return bytes;
}

}  // namespace retrace::formats
