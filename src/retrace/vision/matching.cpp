#include "retrace/vision/matching.hpp"

namespace retrace::vision {
namespace {

constexpr int kMostDifferentBits = 56;
/// A match must differ by less than this share of the runner-up.
constexpr float kDistinctness = 0.85F;
constexpr float kLeastRadius = 6;
constexpr float kGreatestRadius = 120;
constexpr float kEverywhere = 1e5F;
constexpr float kNearestLandmark = 0.3F;

}  // namespace

Matcher::Matcher(const StereoFrame& frame, const std::optional<UncertainPose>& T_map_robot)
    : frame_(frame), prior_(T_map_robot), match_of_feature_(frame.features().size(), -1) {}

void Matcher::add(const LandmarkView& view) {
  const int number = static_cast<int>(views_.size());
  views_.push_back(view);
  const UncertainPose T_view_robot = view.T_map_view.inverse() * prior_.value_or(UncertainPose{});
  const PointTransform to_sensor((T_view_robot.mean * frame_.T_robot_sensor()).inverse());
  const Covariance& doubt = T_view_robot.covariance;
  const auto shift = static_cast<float>(3 * frame_.camera().fx * T_view_robot.position_sigma());
  const auto turn =
      static_cast<float>(3 * frame_.camera().fx * std::sqrt(std::max(doubt[28], doubt[35])));
  const std::vector<Feature>& features = frame_.features();

  for (int index = 0; index < std::ssize(view.landmarks); ++index) {
    const Landmark& landmark = view.landmarks[index];
    const Point3f seen = to_sensor(landmark.position);
    if (prior_ && seen.x < kNearestLandmark) continue;
    const Point3f expected = prior_ ? frame_.project(seen) : Point3f{};
    const float radius =
        prior_ ? std::min(kLeastRadius + turn + shift / seen.x, kGreatestRadius) : kEverywhere;
    int best = -1;
    int least = 256;
    int second = 256;
    frame_.for_each_near(expected.x, expected.y, radius, [&](int i) {
      if (std::abs(features[i].disparity - expected.z) > 1.5F + 0.02F * radius * (1 + expected.z))
        return;
      const int difference = distance(features[i].look, landmark.look);
      second = std::min(second, std::max(least, difference));
      if (difference < least) best = i;
      least = std::min(least, difference);
    });
    if (least > kMostDifferentBits ||
        static_cast<float>(least) > kDistinctness * static_cast<float>(second))
      continue;

    int& taken = match_of_feature_[best];
    if (taken < 0) {
      taken = static_cast<int>(matches_.size());
      matches_.push_back({.feature = best, .view = number, .landmark = index});
    } else if (LandmarkMatch& other = matches_[taken];
               other.view == number &&
               least < distance(features[best].look, view.landmarks[other.landmark].look)) {
      other.landmark = index;
    }
  }
}

}  // namespace retrace::vision
