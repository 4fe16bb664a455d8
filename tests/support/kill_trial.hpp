#pragma once

#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <atomic>
#include <chrono>
#include <csignal>
#include <thread>

#include "retrace/core/checked.hpp"
#include "retrace/navigation/mission.hpp"
#include "retrace/sim/drives/mission.hpp"
#include "retrace/sim/scenery.hpp"
#include "retrace/store/map_file.hpp"
#include "support/scratch.hpp"

namespace retrace::testing {

/// Kills a process that teaches: either a map's first way, or a lay-by that merges back into it.
class KillTrial {
 public:
  struct Outcome {
    std::vector<std::string> faults;
    bool had_recorded = false;
    bool is_merged = false;
    double lost_seconds = 0;  ///< Of the teach, at most
  };

  KillTrial() {
    scenario_.laser.beams = 360;
    scenario_.route = sim::route_of_moves({{.length = 6}});
    scenario_.world = sim::scatter({.count = 14, .boxes = true, .size = {0.5, 2}}, scenario_.route);
    record(first_, *create_map(folder_ / "first.retrace"));
    scenario_.branches = {{sim::route_of_moves({{1, 0.4}, {2, -0.8}, {1, 0.4}}, {{1, 0}}), true}};
    MemoryMap whole;
    record(branch_, whole);
    branch_.erase(branch_.begin(), branch_.begin() + std::ssize(first_));
  }

  double duration(bool branches) const { return (branches ? branch_ : first_).back().t; }

  /// The teach runs at `pace` times real time, and is killed `t` seconds into it.
  Outcome run(bool branches, double t, double pace) const {
    const Scratch folder;
    const std::filesystem::path path = folder / "map.retrace";
    if (branches) std::filesystem::copy_file(folder_ / "first.retrace", path);
    void* shared = mmap(nullptr, sizeof(std::atomic<double>), PROT_READ | PROT_WRITE,
                        MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    auto* reached = new (shared) std::atomic<double>(-1);
    const pid_t child = fork();
    if (child == 0) teach(path, branches, pace, *reached);
    while (*reached < 0 && waitpid(child, nullptr, WNOHANG) == 0)
      std::this_thread::sleep_for(Seconds(1e-3));
    if (*reached >= 0) {
      std::this_thread::sleep_for(Seconds(t / pace));
      kill(child, SIGKILL);
      waitpid(child, nullptr, 0);
    }
    const double last = *reached;
    munmap(shared, sizeof(*reached));
    return last < 0 ? Outcome{.faults = {"the teach never began"}} : examine(path, branches, last);
  }

 private:
  using Seconds = std::chrono::duration<double>;

  void record(std::vector<Observation>& observations, Map& map) const {
    sim::teach_network(scenario_, map,
                       [&](const sim::Step& step) { observations.push_back(step.observation); });
  }

  [[noreturn]] void teach(const std::filesystem::path& path, bool branches, double pace,
                          std::atomic<double>& reached) const try {
    const std::unique_ptr<Map> map = open_or_create_map(path);
    const Goal goal{.kind = GoalKind::teach, .merges = branches};
    Navigator navigator(make_mission(*map, scenario_.robot, {}, {goal}), scenario_.robot, {});
    const auto start = std::chrono::steady_clock::now();
    reached = 0;
    for (const Observation& observation : branches ? branch_ : first_) {
      std::this_thread::sleep_until(start + Seconds(observation.t / pace));
      reached = observation.t;
      navigator.step(observation);
    }
    navigator.finish();
    _exit(0);
  } catch (...) {
    _exit(1);
  }

  Outcome examine(const std::filesystem::path& path, bool branches, double reached) const {
    Outcome outcome{.lost_seconds = reached};
    if (!branches && !exists(path)) return outcome;
    outcome.faults = check_map(path);
    if (!outcome.faults.empty()) return outcome;
    const std::unique_ptr<Map> map = edit_map(path);
    const PoseGraph& graph = map->graph();
    const std::size_t old =
        branches ? open_map(folder_ / "first.retrace")->graph().vertices().size() : 0;
    if (graph.vertices().size() < old) outcome.faults.emplace_back("the old ways are gone");
    outcome.had_recorded = graph.vertices().size() > old;
    if (!outcome.had_recorded) return outcome;

    const double length = graph.station_of(graph.end_of(graph.vertices().back().run));
    const double whole = sim::length_of(branches ? scenario_.branches[0].route : scenario_.route);
    outcome.is_merged = graph.edges().size() == graph.vertices().size();
    if (outcome.is_merged && length < whole - 0.1)
      outcome.faults.emplace_back("half a teach was merged");
    outcome.lost_seconds = std::max(reached - time_at(branches, length), 0.0);
    return outcome;
  }

  /// When the teach had last been no further than this along its way.
  double time_at(bool branches, double length) const {
    constexpr double kWheelError = 1.02;
    const std::vector<Observation>& observations = branches ? branch_ : first_;
    double driven = 0;
    for (std::size_t i = 1; i < observations.size(); ++i) {
      driven += distance(checked(observations[i - 1].odom).position,
                         checked(observations[i].odom).position);
      if (driven > kWheelError * length + 0.02) return observations[i - 1].t;
    }
    return observations.back().t;
  }

  Scratch folder_;
  sim::Scenario scenario_;
  std::vector<Observation> first_;
  std::vector<Observation> branch_;
};

}  // namespace retrace::testing
