#include "retrace/store/map_file.hpp"
#include "support/scratch.hpp"
#include "support/tracks.hpp"

namespace retrace::testing {
namespace {

using EarlierMap = WithCamera;

// The fixture is this scenario's teach, from before there were lasting landmarks.
TEST_F(EarlierMap, WithQuickLandmarksAloneStillLocalizes) {
  sim::Scenario scenario = track({{1.5}});
  scenario.world.clear();
  scenario.hour = 14;
  scenario.start_offset = {{0, 0.05}, 0.03};
  const Scratch folder;
  std::filesystem::copy_file(RETRACE_FIXTURES "/quick-landmarks.retrace", folder / "map");
  const std::unique_ptr<const Map> map = open_map(folder / "map");
  for (const Landmark& landmark : map->submap(0).landmarks)
    ASSERT_NE(landmark.look.channel, Channel::lasting);
  const sim::Result result = sim::repeat(scenario, *map, [](const sim::Step& step) {
    EXPECT_EQ(step.status.estimate.state, Localization::localized) << step.sample.t;
  });
  EXPECT_EQ(result.outcome, sim::Outcome::arrived) << result.reason;
  EXPECT_LT(result.end_error, 0.06);
}

}  // namespace
}  // namespace retrace::testing
