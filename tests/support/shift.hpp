#pragma once

#include <functional>

#include "retrace/core/checked.hpp"
#include "retrace/formats/agenda_file.hpp"
#include "retrace/formats/json_lines.hpp"
#include "retrace/navigation/agenda.hpp"
#include "retrace/sim/simulator.hpp"
#include "support/yards.hpp"

namespace retrace::testing {

/// A simulated robot on a map of its own, which is given goals in JSON, as over a link.
class Shift {
 public:
  Shift(sim::Scenario setting, MemoryMap taught)
      : scenario(std::move(setting)),
        map(std::move(taught)),
        simulator_(scenario, sim::Phase::drive) {
    scenario.settings.agenda = std::make_shared<Agenda>();
    scenario.settings.memory = std::make_shared<RobotMemory>();
    scenario.settings.history = std::make_shared<History>();
    restart();
    step();
  }

  /// As after a kill, with only what the agenda's file holds.
  void restart() {
    navigator_.reset();
    Agenda& agenda = *scenario.settings.agenda;
    agenda = formats::parse_agenda(formats::format_agenda(agenda));
    navigator_.emplace(make_mission(map, scenario.robot, scenario.settings), scenario.robot,
                       scenario.settings);
  }

  void step(const std::function<void(Observation&)>& change = {}) {
    Observation observation = simulator_.observe();
    if (change) change(observation);
    command = checked(navigator_).step(observation);
    track.push_back(simulator_.truth());
    if (each_step) each_step();
    simulator_.advance(command);
    if (simulator_.truth().clearance <= 0) throw std::runtime_error("the robot has collided");
  }
  /// How the last of the goals stands after the step that took them.
  GoalReport give(const std::string& goals) {
    step([&](Observation& observation) { observation.goals = formats::parse_goals(goals); });
    return report(mission().last_id);
  }
  GoalReport report(std::uint32_t id) const {
    for (const auto* reports : {&mission().queue, &mission().ended}) {
      for (const GoalReport& one : *reports) {
        if (one.goal.id == id) return one;
      }
    }
    return {};
  }
  ::testing::AssertionResult run_until(const std::function<bool()>& is_so, double seconds = 200) {
    for (const double end = t() + seconds; !is_so(); step()) {
      if (t() > end) {
        return ::testing::AssertionFailure() << name_of(command.state) << " at " << at().x << ", "
                                             << at().y << ": " << command.reason;
      }
    }
    return ::testing::AssertionSuccess();
  }
  void run_for(double seconds) {
    std::ignore = run_until([] { return false; }, seconds);
  }
  /// Until the queue is empty, with the last goal done.
  ::testing::AssertionResult finishes(double seconds = 200) {
    ::testing::AssertionResult is_over =
        run_until([&] { return mission().queue.empty(); }, seconds);
    if (!is_over || command.state == DriveState::arrived) return is_over;
    return ::testing::AssertionFailure() << command.reason;
  }
  ::testing::AssertionResult does(const std::string& goals, double seconds = 200) {
    const GoalReport taken = give(goals);
    if (taken.stage == GoalStage::failed) return ::testing::AssertionFailure() << taken.reason;
    return mission().queue.empty() ? ::testing::AssertionSuccess() : finishes(seconds);
  }
  ::testing::AssertionResult refuses(const std::string& goal, std::string_view words) {
    const GoalReport taken = give(goal);
    if (taken.stage == GoalStage::failed && taken.reason.find(words) != std::string::npos)
      return ::testing::AssertionSuccess();
    return ::testing::AssertionFailure() << name_of(taken.stage) << ": " << taken.reason;
  }

  const MissionState& mission() const { return *checked(navigator_).status().mission; }
  const Pose2& pose() const { return simulator_.truth().pose; }
  Vec2 at() const { return pose().position; }
  double t() const { return simulator_.truth().t; }
  bool has_passed(Vec2 point) const {
    return std::ranges::any_of(
        track, [&](const sim::Truth& truth) { return distance(truth.pose.position, point) < 0.4; });
  }
  /// How many events of a kind hold some words.
  long events(EventKind kind, std::string_view words = "") const {
    return std::ranges::count_if(scenario.settings.history->since(0), [&](const Event& event) {
      return event.kind == kind && event.what.find(words) != std::string::npos;
    });
  }
  void set_obstacles(const std::vector<sim::Body>& obstacles) {
    simulator_.set_obstacles(obstacles);
  }

  sim::Scenario scenario;
  MemoryMap map;
  Command command;
  std::vector<sim::Truth> track;
  std::function<void()> each_step;

 private:
  sim::Simulator simulator_;
  std::optional<Navigator> navigator_;
};

/// The ring, with the places a to d on its first straight, at x = 3, 8, 12 and 15.
inline sim::Scenario marked_ring() {
  sim::Scenario scenario = ring();
  scenario.places.insert(scenario.places.end(),
                         {{"a", {3, 0}}, {"b", {8, 0}}, {"c", {12, 0}}, {"d", {15, 0}}});
  return scenario;
}

inline const MemoryMap& taught_ring() {
  static const MemoryMap kMap = network_of(marked_ring());
  return kMap;
}

}  // namespace retrace::testing
