#include "retrace/core/points.hpp"

namespace retrace {

PointTransform::PointTransform(const Pose3& pose) : origin_(to_point(pose.position)) {
  const Pose3 rotation{.rotation = pose.rotation};
  x_ = to_point(rotation * Vec3{.x = 1});
  y_ = to_point(rotation * Vec3{.y = 1});
  z_ = to_point(rotation * Vec3{.z = 1});
}

}  // namespace retrace
