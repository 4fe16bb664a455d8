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
/// Near where they are expected, a few of many wrong corners will always seem to agree.
constexpr float kCornerChance = 1.0F / 9;

/// Lasting looks differ nearly as much between seasons as between places, so neither a limit nor a
/// runner-up tells much. A match must be the best for both sides, among many rivals.
constexpr int kMostDifferentLastingBits = 105;
/// How far beyond the prior's reach they are sought, in their sigmas.
constexpr float kLeastLastingRadius = 28;

struct Likest {
  int feature = 0;
  int difference = 256;
  int runner_up = 256;
};

/// Among the features near a pixel. `least_for_feature` keeps each one's best difference so far.
Likest likest_near(const StereoFrame& frame, const Look& look, Point3f expected, float radius,
                   std::vector<int>& least_for_feature) {
  const float disparities =
      look.channel == Channel::lasting ? kEverywhere : 1.5F + 0.02F * radius * (1 + expected.z);
  Likest best;
  frame.for_each_near(expected.x, expected.y, radius, [&](int i) {
    const Feature& feature = frame.features()[i];
    if (feature.look.channel != look.channel ||
        std::abs(feature.disparity - expected.z) > disparities)
      return;
    const int difference = distance(feature.look, look);
    least_for_feature[i] = std::min(least_for_feature[i], difference);
    best.runner_up = std::min(best.runner_up, std::max(best.difference, difference));
    if (difference < best.difference) best.feature = i;
    best.difference = std::min(best.difference, difference);
  });
  return best;
}

}  // namespace

Matcher::Matcher(const StereoFrame& frame, const std::optional<UncertainPose>& T_map_robot)
    : frame_(frame), prior_(T_map_robot), match_of_feature_(frame.features().size(), -1) {}

int Matcher::add(const LandmarkView& view) {
  const int number = static_cast<int>(views_.size());
  views_.push_back(view);
  const UncertainPose T_view_robot = view.T_map_view.inverse() * prior_.value_or(UncertainPose{});
  const PointTransform to_sensor((T_view_robot.mean * frame_.T_robot_sensor()).inverse());
  const Covariance& doubt = T_view_robot.covariance;
  const auto shift = static_cast<float>(3 * frame_.camera().fx * T_view_robot.position_sigma());
  const auto turn =
      static_cast<float>(3 * frame_.camera().fx * std::sqrt(std::max(doubt[28], doubt[35])));
  const float lasting_sigma = frame_.lasting_sigma();

  int sought = 0;
  std::vector<LandmarkMatch> lasting;
  std::vector<int> least_for_feature(frame_.features().size(), 256);
  for (int index = 0; index < std::ssize(view.landmarks); ++index) {
    const Landmark& landmark = view.landmarks[index];
    const bool is_lasting = landmark.look.channel == Channel::lasting;
    const Point3f seen = to_sensor(landmark.position);
    if ((prior_ && seen.x < kNearestLandmark) || (is_lasting && lasting_sigma == 0)) continue;
    ++sought;
    const Point3f expected = prior_ ? pixel_of(frame_.camera(), seen) : Point3f{};
    const float reach =
        prior_ ? std::min(kLeastRadius + turn + shift / seen.x, kGreatestRadius) : kEverywhere;
    const float radius = is_lasting ? reach + kLeastLastingRadius * lasting_sigma : reach;
    const auto [feature, difference, second] =
        likest_near(frame_, landmark.look, expected, radius, least_for_feature);
    LandmarkMatch best{
        .feature = feature, .view = number, .landmark = index, .difference = difference};
    if (is_lasting) {
      best.chance = static_cast<float>(kPi * square(kAgreementRadius * lasting_sigma)) /
                    std::min(4 * radius * radius, frame_.area());
      if (best.difference <= kMostDifferentLastingBits) lasting.push_back(best);
    } else if (best.difference <= kMostDifferentBits &&
               static_cast<float>(best.difference) <= kDistinctness * static_cast<float>(second)) {
      best.chance = kCornerChance;
      offer(best);
    }
  }
  for (const LandmarkMatch& match : lasting) {
    if (match.difference == least_for_feature[match.feature]) offer(match);
  }
  return sought;
}

void Matcher::offer(const LandmarkMatch& match) {
  int& taken = match_of_feature_[match.feature];
  if (taken < 0) {
    taken = static_cast<int>(matches_.size());
    matches_.push_back(match);
  } else if (match.difference < matches_[taken].difference) {
    matches_[taken] = match;
  }
}

double Matcher::agreeing_by_chance() const {
  double sum = 0;
  for (const LandmarkMatch& match : matches_) sum += match.chance;
  return sum;
}

}  // namespace retrace::vision
