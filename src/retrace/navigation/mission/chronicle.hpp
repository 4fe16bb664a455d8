#pragma once

#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "retrace/core/command.hpp"
#include "retrace/navigation/mission_state.hpp"
#include "retrace/navigation/status.hpp"

namespace retrace::navigation {

/// Writes a mission's history: what it is told of, and the stops and detours that it sees.
class Chronicle {
 public:
  /// The graph must outlive it. The history may be null.
  Chronicle(const PoseGraph& graph, std::shared_ptr<History> history)
      : graph_(graph), history_(history ? std::move(history) : std::make_shared<History>()) {}

  // What follows happens then, and there.
  void set_clock(double clock);
  void set_place(const Whereabouts& robot) { robot_ = robot; }

  void note(EventKind kind, std::uint32_t goal, std::string what);
  void note_end(const GoalReport& report);
  /// After each command. `trip` is the id of the goal for which the robot should be moving, if it
  /// should; 0 for a fleet's order.
  void follow(const Command& command, bool is_emergency, std::optional<std::uint32_t> trip,
              const std::optional<Guidance>& guidance);
  /// The events since the last call.
  std::vector<Event> take_news() { return std::exchange(news_, {}); }

 private:
  void follow_stop(const Command& command, std::optional<std::uint32_t> trip);
  void follow_detour(std::uint32_t trip, const Guidance& guidance);

  const PoseGraph& graph_;
  std::shared_ptr<History> history_;
  std::vector<Event> news_;
  double clock_ = 0;
  bool has_clock_ = false;
  std::vector<Event> undated_;  ///< Noted before the first step
  std::optional<Whereabouts> robot_;

  bool was_emergency_ = false;
  std::optional<double> held_since_;
  std::string cause_;  ///< Without its numbers, which count up
  double cause_since_ = 0;
  std::string noted_cause_;
  bool is_on_detour_ = false;
};

/// As "go to shed, dock".
std::string goal_in_words(const Goal& goal);

}  // namespace retrace::navigation
