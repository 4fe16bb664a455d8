#include "retrace/vision/frame.hpp"

#include <algorithm>
#include <map>
#include <numeric>

namespace retrace::vision {

Point3f pixel_of(const StereoCamera& camera, Point3f point) {
  return to_point({camera.cx - camera.fx * point.y / point.x,
                   camera.cy - camera.fy * point.z / point.x,
                   camera.fx * camera.baseline / point.x});
}

Point3f point_of(const StereoCamera& camera, Point3f pixel) {
  const double x = camera.fx * camera.baseline / pixel.z;
  return to_point(
      {x, x * (camera.cx - pixel.x) / camera.fx, x * (camera.cy - pixel.y) / camera.fy});
}

StereoFrame::StereoFrame(const StereoPair& pair, const Pose3& T_robot_sensor,
                         std::vector<Feature> features)
    : camera_(pair.camera),
      T_robot_sensor_(T_robot_sensor),
      columns_(pair.left.width / kTile + 1),
      rows_(pair.left.height / kTile + 1),
      features_(std::move(features)),
      by_tile_(features_.size()),
      starts_(static_cast<std::size_t>(columns_) * rows_ + 1) {
  const auto tile_of = [this](const Feature& feature) {
    return static_cast<int>(feature.v) / kTile * columns_ + static_cast<int>(feature.u) / kTile;
  };
  for (const Feature& feature : features_) {
    ++starts_[tile_of(feature) + 1];
    if (feature.look.channel == Channel::lasting) lasting_sigma_ = feature.sigma;
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  std::vector<int> next = starts_;
  for (int i = 0; i < std::ssize(features_); ++i) by_tile_[next[tile_of(features_[i])]++] = i;
}

Landmark StereoFrame::landmark_of(const Feature& feature) const {
  const Point3f seen = point_of(camera_, {feature.u, feature.v, feature.disparity});
  return {.position = to_point(T_robot_sensor_ * Vec3{seen.x, seen.y, seen.z}),
          .sigma_across = static_cast<float>(feature.sigma * seen.x / camera_.fx),
          .sigma_along = norm(seen) * kDisparitySigma / feature.disparity,
          .look = feature.look};
}

std::vector<Landmark> StereoFrame::spread_landmarks(std::span<const int> chosen) const {
  constexpr int kPartsAcross = 6;
  const auto part_of = [](float pixel, int tiles) {
    return static_cast<int>(pixel) * kPartsAcross / (tiles * kTile);
  };
  std::map<std::tuple<Channel, int, int>, int> taken;
  std::vector<std::pair<int, int>> turns;
  for (const int index : chosen) {
    const Feature& feature = features_[index];
    turns.emplace_back(
        taken[{feature.look.channel, part_of(feature.u, columns_), part_of(feature.v, rows_)}]++,
        index);
  }
  std::ranges::sort(turns);
  std::vector<Landmark> landmarks;
  landmarks.reserve(turns.size());
  for (const auto& [turn, index] : turns) landmarks.push_back(landmark_of(features_[index]));
  return landmarks;
}

}  // namespace retrace::vision
