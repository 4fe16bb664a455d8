#include <gtest/gtest.h>

#include "retrace/navigation/mission_state.hpp"
#include "retrace/sim/drives/mission.hpp"
#include "retrace/sim/scenario_file.hpp"
#include "support/arrival.hpp"

namespace retrace::sim {
namespace {

using Words = std::vector<std::string>;

/// Each action that the payload was asked for under an id of its own, which must be at its place.
Words run_shift(const std::string& name, const Observer& observer = {}) {
  const Scenario scenario =
      read_scenario(Yaml::read(RETRACE_EXAMPLES "/scenarios/" + name), [](const std::string&) {});
  MemoryMap map;
  teach_network(scenario, map);
  const Result result = run_mission(scenario, map, [&](const Step& step) {
    if (observer) observer(step);
    if (!step.status.mission || !step.status.mission->action) return;
    const auto place =
        std::ranges::find(scenario.places, step.status.mission->action->place, &Place::name);
    ASSERT_LT(distance(place->position, step.sample.pose.position), 0.15);
  });
  EXPECT_TRUE(testing::arrived(result));
  EXPECT_EQ(result.shift.restarts, 2U);
  Words actions;
  for (const ShiftTally::Action& action : result.shift.actions) actions.push_back(action.name);
  return actions;
}

TEST(Shifts, TheOrchardIsSprayedOnceThroughKillsAndACharge) {
  std::vector<double> sprayed(3);
  bool has_charged = false;
  Vec2 last;
  const Words actions = run_shift("orchard-shift.yaml", [&](const Step& step) {
    const Vec2 at = step.sample.pose.position;
    const double stride = distance(std::exchange(last, at), at);
    has_charged |= step.command.reason.starts_with("charging");
    if (!step.status.mission || step.status.mission->tags.empty()) return;
    ASSERT_NEAR(at.x, 17, 9.3);
    sprayed.at(std::lround(at.y / 4)) += stride;
  });
  EXPECT_EQ(actions, (Words{"fill", "rinse"}));
  EXPECT_TRUE(has_charged);
  for (const double length : sprayed) EXPECT_NEAR(length, 18, 0.8);
}

TEST(Shifts, TheWarehouseGetsEachLoadOnce) {
  EXPECT_EQ(run_shift("warehouse-shift.yaml"), (Words{"load", "sign", "unload", "load", "unload"}));
}

TEST(Shifts, ThePatrolMakesEachOfItsRounds) {
  EXPECT_EQ(run_shift("patrol-shift.yaml"),
            (Words{"photo", "read gauge", "photo", "read gauge", "photo", "read gauge"}));
}

}  // namespace
}  // namespace retrace::sim
