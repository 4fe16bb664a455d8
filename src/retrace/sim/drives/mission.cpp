#include "retrace/sim/drives/mission.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "retrace/core/error.hpp"
#include "retrace/formats/agenda_file.hpp"
#include "retrace/navigation/mission.hpp"
#include "retrace/sim/drives/crew.hpp"
#include "retrace/sim/scoring/scorer.hpp"

namespace retrace::sim {
namespace {

/// A place must be this near to a route to be on it, m.
constexpr double kOnRoute = 0.5;
/// The operator stands for so many steps at most, for the robot to be found or a merge verified.
constexpr int kOperatorsPatience = 1200;

/// Names each place as the robot passes nearest to it, and waits at both ends as an operator would.
Operator attentive_operator(std::vector<Place>& unnamed, const Navigator& navigator, bool merges) {
  return [&unnamed, &navigator, merges, waited = 0, last = Vec2{}, names = std::vector<Goal>{}](
             const Truth& truth, bool is_at_end, Observation& observation) mutable {
    const std::shared_ptr<const MissionState>& mission = navigator.status().mission;
    const bool is_recording = navigator.status().estimate.state == Localization::teaching;
    const Vec2 next = truth.pose.position + 0.5 * (truth.pose.position - last);
    last = truth.pose.position;
    if (!mission || !is_recording) return ++waited < kOperatorsPatience;
    // A goal is obeyed before its observation is used, so it names the pose of the one before.
    observation.goals = std::exchange(names, {});
    std::erase_if(unnamed, [&](const Place& place) {
      const double gap = distance(last, place.position);
      if (gap > kOnRoute || (!is_at_end && distance(next, place.position) < gap)) return false;
      names.push_back({.kind = GoalKind::name,
                       .name = place.name,
                       .faces_any_way = !place.has_heading,
                       .is_charger = place.is_charger});
      return true;
    });
    if (is_at_end && !names.empty()) return true;
    return is_at_end && merges && !mission->merge->is_verified && ++waited < kOperatorsPatience;
  };
}

}  // namespace

void teach_network(const Scenario& scenario, Map& map, const Observer& observer) {
  std::vector<Branch> drives{{scenario.route, scenario.closes_loop}};
  drives.insert(drives.end(), scenario.branches.begin(), scenario.branches.end());
  std::vector<Place> unnamed = scenario.places;
  Scenario drive = scenario;
  drive.settings.agenda = nullptr;
  drive.settings.history = nullptr;
  for (std::size_t i = 0; i < drives.size(); ++i) {
    drive.route = drives[i].route;
    drive.settings.seed = scenario.settings.seed + 1000 * i;
    const Goal teach{.kind = GoalKind::teach, .merges = drives[i].merges};
    Navigator navigator(make_mission(map, drive.robot, drive.settings, {teach}), drive.robot,
                        drive.settings);
    try {
      lead(drive, navigator, observer, attentive_operator(unnamed, navigator, teach.merges));
    } catch (const std::runtime_error& error) {
      throw InputError(
          fmt::format("{}: {}", i == 0 ? "route" : fmt::format("branch {}", i), error.what()));
    }
  }
  if (!unnamed.empty())
    throw InputError(fmt::format("the place {} is on no route", unnamed.front().name));
}

Result run_mission(const Scenario& scenario, Map& map, const Observer& observer) {
  Simulator simulator(scenario, Phase::drive);
  Scorer scorer(scenario);
  Crew crew(scenario.shift);
  NavigationOptions options = scenario.settings;
  if (!options.agenda) options.agenda = std::make_shared<Agenda>();
  if (!options.memory) options.memory = std::make_shared<RobotMemory>();
  if (!options.history) options.history = std::make_shared<History>();
  std::optional<Navigator> navigator;
  Status status;
  std::vector<Goal> unsent;
  while (!scorer.is_over()) {
    Observation observation = simulator.observe();
    const double t = simulator.truth().t;
    unsent.insert(unsent.end(), observation.goals.begin(), observation.goals.end());
    Command command = halt(DriveState::stopped, "the program is not running");
    if (crew.is_program_running(t)) {
      if (!navigator)
        navigator.emplace(make_mission(map, scenario.robot, options), scenario.robot, options);
      observation.goals = std::exchange(unsent, {});
      crew.add_goals(t, observation.goals);
      command = navigator->step(observation);
      status = navigator->status();
      crew.watch(t, status);
    } else if (std::exchange(navigator, std::nullopt)) {
      // Only what its file holds outlives the program.
      *options.agenda = formats::parse_agenda(formats::format_agenda(*options.agenda));
      status = {};
    }
    const Sample& sample = scorer.add(simulator.truth(), status, command);
    if (observer) observer({sample, observation, status, command});
    simulator.advance(command);
  }
  if (navigator) navigator->finish();
  Result result = scorer.result();
  result.shift = crew.tally();
  return result;
}

}  // namespace retrace::sim
