#include <algorithm>

#include "retrace/navigation/perception/obstacle_sources.hpp"

namespace retrace::navigation {
namespace {

/// A camera that is dazzled or in the dark sees no obstacle, which must not pass for a clear way.
class StereoSource final : public ObstacleSource {
 public:
  StereoSource(HeightSurvey& heights, double corridor) : heights_(heights), corridor_(corridor) {}

  void forget_map() override { heights_.assessor().forget_places(); }

  void follow(const Senses& senses) override {
    const Pose2 T_now_before = senses.stride.motion.mean.planar().inverse();
    for (Vec2& mark : last_marks_) mark = T_now_before * mark;
    if (senses.stride.has_frame) trouble_ = senses.stereo().trouble;
  }

  std::string trouble() const override { return trouble_; }

  std::optional<Sighting> changes(const Senses& senses, const Fix& fix) override {
    if (!senses.stride.is_usable) return std::nullopt;
    Sighting sighting = heights_.measured(senses).assess(fix);
    sighting.is_fallible = true;
    doubt_first_sights(sighting);
    return sighting;
  }

  std::optional<Sighting> solids(const Senses& senses) override {
    if (!senses.stride.is_usable) return std::nullopt;
    return heights_.measured(senses).solids();
  }

  CorridorLimit corridor_limit() const override { return {.width = corridor_, .is_setting = true}; }

 private:
  /// A mismatch seldom comes twice in one place. It counts for its own frame, but is not
  /// remembered.
  void doubt_first_sights(Sighting& sighting) {
    constexpr double kSameMark = 0.3;
    std::vector<Vec2> marks;
    for (SolidPoint& point : sighting.points) {
      marks.push_back(point.position);
      point.is_guess = std::ranges::none_of(
          last_marks_, [&](Vec2 mark) { return distance(mark, point.position) < kSameMark; });
    }
    last_marks_ = std::move(marks);
  }

  HeightSurvey& heights_;
  double corridor_;
  std::string trouble_;
  std::vector<Vec2> last_marks_;  ///< In the robot's frame
};

}  // namespace

std::unique_ptr<ObstacleSource> make_stereo_source(HeightSurvey& heights,
                                                   const NavigationOptions& options) {
  return std::make_unique<StereoSource>(heights, options.vision.corridor);
}

}  // namespace retrace::navigation
