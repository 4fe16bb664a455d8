#include <set>

#include "retrace/core/error.hpp"
#include "retrace/sim/simulator.hpp"
#include "support/yards.hpp"

namespace retrace::testing {
namespace {

/// Any goal at all, with fields that are sound, absurd or beside the point.
Goal random_goal(Random& random) {
  const auto one_of = [&](const auto& items) { return items[random.bits() % std::size(items)]; };
  const std::vector<std::string> names{"start", "end", "dock", "gate", "shed", "nowhere", ""};
  const std::vector<double> numbers{0, 0.3, 0.5, 1, 2, -1, 1e12, NAN};
  Goal goal{.kind = static_cast<GoalKind>(random.bits() % kGoalKinds),
            .laps = one_of(std::vector{1, 1, 1, 1, 2, 0, -3}),
            .seconds = one_of(numbers),
            .cancels = static_cast<std::uint32_t>(random.uniform() < 0.5 ? 0 : random.bits() % 40),
            .name = one_of(names),
            .merges = random.uniform() < 0.3,
            .turn_rate = one_of(numbers)};
  for (std::uint64_t count = random.bits() % 3; count > 0; --count) {
    goal.targets.push_back({one_of(names), static_cast<std::uint32_t>(random.bits() % 60),
                            random.uniform() < 0.5 ? 0 : one_of(numbers)});
  }
  for (std::optional<double>* field : {&goal.left, &goal.right, &goal.speed}) {
    if (random.uniform() < 0.5) *field = one_of(numbers);
  }
  for (std::optional<double>* field : {&goal.until, &goal.within, &goal.yaw}) {
    if (random.uniform() < 0.1) *field = one_of(numbers);
  }
  for (std::string* text : {&goal.key, &goal.route, &goal.new_name, &goal.action}) {
    if (random.uniform() < 0.15) *text = one_of(names);
  }
  for (std::optional<bool>* rule :
       {&goal.one_way, &goal.no_turning, &goal.no_reversing, &goal.no_leaving}) {
    if (random.uniform() < 0.3) *rule = random.uniform() < 0.7;
  }
  for (bool* flag : {&goal.is_urgent, &goal.is_charger, &goal.replaces})
    *flag = random.uniform() < 0.3;
  if (random.uniform() < 0.3) goal.gate = one_of(names);
  if (random.uniform() < 0.3) goal.tags = {one_of(names)};
  goal.if_blocked = static_cast<IfBlocked>(random.bits() % 4);
  for (std::uint64_t count = goal.targets.empty() ? random.bits() % 4 : 0; count > 0; --count) {
    const auto kind = static_cast<RouteStep::Kind>(goal.steps.empty() ? 0 : random.bits() % 5);
    goal.steps.push_back({kind, {one_of(names)}, one_of(names), one_of(numbers), one_of(numbers)});
  }
  return goal;
}

/// Each state is reached on purpose, and then showered with goals.
struct Setting {
  DriveState state;
  std::vector<Goal> goals;
  std::vector<sim::Fault> faults;
  std::vector<sim::Body> obstacles;
};

std::vector<Setting> every_state() {
  using Kind = sim::Fault::Kind;
  const Goal to_shed = repeat_to({"shed"});
  return {{DriveState::teaching, {{.kind = GoalKind::teach}}},
          {DriveState::localizing, {to_shed}, {{.kind = Kind::blind_lidar, .duration = 3}}},
          {DriveState::driving, {to_shed}},
          {DriveState::waiting, {to_shed}, {}, {{sim::disc({4.5, 0}, 0.7)}}},
          {DriveState::stopped, {to_shed}, {{.kind = Kind::blind_lidar, .at = 1, .duration = 6}}},
          {DriveState::lost, {to_shed}, {{.kind = Kind::carried, .at = 1, .size = -9}}},
          {DriveState::stopped, {to_shed}, {{.kind = Kind::frozen_lidar, .at = 1, .duration = 3}}},
          {DriveState::arrived, {repeat_to({"dock"})}}};
}

TEST(RandomGoals, InEveryStateNoneBreaksTheNavigatorOrMovesTheRobotUnsafely) {
  constexpr int kSeeds = 6;
  constexpr int kShoweredSteps = 60;
  sim::Scenario scenario = ring();
  scenario.settings.corridor = 0.6;
  const MemoryMap taught = network_of(scenario);
  std::set<std::pair<DriveState, GoalKind>> tried;
  for (const Setting& setting : every_state()) {
    for (int seed = 0; seed < kSeeds; ++seed) {
      SCOPED_TRACE(::testing::Message() << name_of(setting.state) << ", seed " << seed);
      Random random(100 * seed + static_cast<int>(setting.state) + 10 * setting.faults.size());
      scenario.faults = setting.faults;
      scenario.obstacles = setting.obstacles;
      scenario.settings.network.remember = seed % 2 == 1;
      MemoryMap map = taught;
      sim::Simulator simulator(scenario, sim::Phase::drive);
      Navigator navigator(make_mission(map, scenario.robot, scenario.settings, setting.goals),
                          scenario.robot, scenario.settings);
      Command command;
      for (int waited = 0; waited == 0 || command.state != setting.state; ++waited) {
        ASSERT_LT(waited, 100) << command.reason;
        simulator.advance(command = navigator.step(simulator.observe()));
      }
      for (int step = 0; step < kShoweredSteps; ++step) {
        Observation observation = simulator.observe();
        for (int count = step == 0 ? 3 : static_cast<int>(random.bits() % 2); count > 0; --count) {
          tried.emplace(command.state, observation.goals.emplace_back(random_goal(random)).kind);
        }
        simulator.advance(command = navigator.step(observation));
        ASSERT_TRUE(std::isfinite(command.speed + command.turn_rate));
        ASSERT_GT(simulator.truth().clearance, 0);
        const bool may_move =
            command.state == DriveState::driving || command.state == DriveState::teaching;
        ASSERT_TRUE(may_move || (command.speed == 0 && command.turn_rate == 0));
        ASSERT_TRUE(may_move || command.state == DriveState::arrived || !command.reason.empty());
      }
      try {
        navigator.finish();
      } catch (const JobError& error) {
        EXPECT_STRNE(error.what(), "") << "a teach may fail, and must say why";
      }
    }
  }
  EXPECT_GE(tried.size(), 170U) << "of 7 states times 27 kinds of goal";
}

}  // namespace

}  // namespace retrace::testing
