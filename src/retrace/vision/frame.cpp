#include "retrace/vision/frame.hpp"

#include <algorithm>
#include <numeric>

namespace retrace::vision {

StereoFrame::StereoFrame(const StereoPair& pair, const Pose3& T_robot_sensor,
                         std::vector<Feature> features)
    : camera_(pair.camera),
      T_robot_sensor_(T_robot_sensor),
      columns_(pair.left.width / kTile + 1),
      rows_(pair.left.height / kTile + 1),
      features_(std::move(features)),
      starts_(static_cast<std::size_t>(columns_) * rows_ + 1) {
  const auto tile_of = [this](const Feature& feature) {
    return static_cast<int>(feature.v) / kTile * columns_ + static_cast<int>(feature.u) / kTile;
  };
  std::stable_sort(features_.begin(), features_.end(),
                   [&](const Feature& a, const Feature& b) { return tile_of(a) < tile_of(b); });
  for (const Feature& feature : features_) ++starts_[tile_of(feature) + 1];
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
}

Landmark StereoFrame::landmark_of(const Feature& feature) const {
  const double x = camera_.fx * camera_.baseline / feature.disparity;
  const Vec3 seen{x, x * (camera_.cx - feature.u) / camera_.fx,
                  x * (camera_.cy - feature.v) / camera_.fy};
  return {.position = to_point(T_robot_sensor_ * seen),
          .sigma_across = static_cast<float>(kPixelSigma * x / camera_.fx),
          .sigma_along = norm(to_point(seen)) * kDisparitySigma / feature.disparity,
          .look = feature.look};
}

Point3f StereoFrame::project(Point3f point) const {
  return to_point({camera_.cx - camera_.fx * point.y / point.x,
                   camera_.cy - camera_.fy * point.z / point.x,
                   camera_.fx * camera_.baseline / point.x});
}

}  // namespace retrace::vision
