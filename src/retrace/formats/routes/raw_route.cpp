#include "retrace/formats/routes/raw_route.hpp"

#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/io/rotation.hpp"

namespace retrace::formats {
namespace {

Vec3 turned(Quaternion rotation, Vec3 axis) { return Pose3{.rotation = rotation} * axis; }

Vec3 from_camera_axes(Vec3 v) { return {.x = v.z, .y = -v.x, .z = -v.y}; }

/// In a camera's axes, the body's y stays along the world's, and travel is along the body's z.
bool is_in_camera_axes(const std::vector<Pose3>& poses) {
  double upright = 0;
  double along_z = 0;
  double across = 0;
  for (std::size_t i = 1; i < poses.size(); ++i) {
    const std::optional<Pose3> pose = as_rigid(poses[i - 1]);
    if (!pose) continue;
    upright += turned(pose->rotation, {.y = 1}).y - 0.7;
    const Vec3 step = pose->inverse() * poses[i].position;
    along_z += std::abs(step.z);
    across += std::hypot(step.x, step.y);
  }
  return upright > 0 && along_z > across;
}

}  // namespace

RawRoute route_of_poses(std::string format, const std::vector<Pose3>& poses) {
  RawRoute route{.format = std::move(format)};
  const bool is_camera = is_in_camera_axes(poses);
  if (is_camera) {
    route.remarks.emplace_back("its axes are a camera's, and are turned to x forward and z up");
  }
  const auto in_world = [is_camera](Vec3 v) { return is_camera ? from_camera_axes(v) : v; };
  const auto yaw_of = [&](Quaternion rotation, Vec3 forward) {
    const Vec3 heading = in_world(turned(rotation, forward));
    return std::atan2(heading.y, heading.x);
  };

  HeadingReading usual;
  HeadingReading w_first{.remark = "its quaternions have w first"};
  HeadingReading optical{.remark = "its poses are a camera's, with z forward"};
  std::vector<std::size_t> broken;
  for (const Pose3& pose : poses) {
    const Vec3 at = in_world(pose.position);
    route.points.push_back({.pose = {{.x = at.x, .y = at.y}}, .z = at.z});
    const std::optional<Quaternion> q = as_rotation(pose.rotation);
    if (!q) {
      broken.push_back(route.points.size());
      continue;
    }
    usual.yaws.push_back(yaw_of(*q, is_camera ? Vec3{.z = 1} : Vec3{.x = 1}));
    w_first.yaws.push_back(yaw_of({.x = q->y, .y = q->z, .z = q->w, .w = q->x}, {.x = 1}));
    optical.yaws.push_back(yaw_of(*q, {.z = 1}));
  }
  if (broken.empty()) {
    route.readings = {std::move(usual), std::move(w_first), std::move(optical)};
  } else {
    route.remarks.push_back(
        fmt::format("{} of its {} orientations are no rotations, first at pose {}, so none is used",
                    broken.size(), poses.size(), broken[0]));
  }
  return route;
}

}  // namespace retrace::formats
