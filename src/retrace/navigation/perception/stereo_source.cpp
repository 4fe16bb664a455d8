#include "retrace/navigation/perception/obstacle_sources.hpp"

namespace retrace::navigation {
namespace {

/// A camera that is dazzled or in the dark sees no obstacle, which must not pass for a clear way.
class StereoSource final : public ObstacleSource {
 public:
  StereoSource(HeightSurvey& heights, double corridor) : heights_(heights), corridor_(corridor) {}

  void forget_map() override { heights_.assessor().forget_places(); }

  void follow(const Senses& senses) override {
    if (senses.stride.has_frame) trouble_ = senses.stereo().trouble;
  }

  std::string trouble() const override { return trouble_; }

  std::optional<Sighting> changes(const Senses& senses, const Fix& fix) override {
    if (!senses.stride.is_usable) return std::nullopt;
    Sighting sighting = heights_.measured(senses).assess(fix);
    sighting.is_fallible = true;
    return sighting;
  }

  std::optional<Sighting> solids(const Senses& senses) override {
    if (!senses.stride.is_usable) return std::nullopt;
    return heights_.measured(senses).solids();
  }

  CorridorLimit corridor_limit() const override { return {.width = corridor_, .is_setting = true}; }

 private:
  HeightSurvey& heights_;
  double corridor_;
  std::string trouble_;
};

}  // namespace

std::unique_ptr<ObstacleSource> make_stereo_source(HeightSurvey& heights,
                                                   const NavigationOptions& options) {
  return std::make_unique<StereoSource>(heights, options.vision.corridor);
}

}  // namespace retrace::navigation
