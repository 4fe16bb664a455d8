#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "retrace/core/goal.hpp"
#include "retrace/map/markings.hpp"
#include "retrace/map/whereabouts.hpp"
#include "retrace/navigation/commission.hpp"
#include "retrace/navigation/history.hpp"

namespace retrace {

enum class GoalStage { queued, active, done, failed, cancelled, suspended };

inline const char* name_of(GoalStage stage) {
  constexpr const char* kNames[] = {"queued", "active", "done", "failed", "cancelled", "suspended"};
  return kNames[static_cast<int>(stage)];
}

struct GoalReport {
  Goal goal;  ///< Its id is never 0
  GoalStage stage = GoalStage::queued;
  std::string reason;  ///< Why it failed, or what else the operator should know
  /// Of a drive: where the robot came to rest, in the frame of its last place, by its own estimate.
  std::optional<Pose2> residual;
};

/// What the payload is asked to do. It stands in every state until it is answered.
struct ActionRequest {
  std::string id;  ///< The same after a restart, and never that of another action
  std::string name;
  std::string details;  ///< JSON, or empty
  std::string place;
};

/// A gate, from some metres before it until the robot has left it.
struct GateRequest {
  std::string name;
  double distance = 0;  ///< To its start, m
  bool is_granted = false;
  bool is_waited_for = false;  ///< The robot stands before it
};

struct BatteryReport {
  double level = 0;             ///< Smoothed, from 0 to 1
  std::optional<double> range;  ///< How far that goes before the reserve, once that is known, m
};

struct ScheduleReport {
  Goal goal;
  double next_start = 0;  ///< By the site's clock
};

/// A stretch that should be driven again, or taught again because it no longer looks as it did.
struct StaleStretch {
  Span span;
  double length = 0;  ///< m
  bool needs_teaching = false;
  double age = 0;  ///< Since its least recent part was driven, s
  double fit = 1;  ///< As in Visit, at its worst
};

/// A teach's search for a way to join.
struct MergeState {
  std::optional<Whereabouts> candidate;  ///< Where the older ways say that the robot is
  bool is_verified = false;              ///< A confirm would be taken
  std::string reason;                    ///< Why it would not
};

/// All that a display needs to know of a mission. It is state, so a missed step loses nothing.
struct MissionState {
  std::vector<GoalReport> queue;  ///< The active goal first
  std::vector<GoalReport> ended;  ///< The last few, oldest first, with those that act at once
  std::uint32_t last_id = 0;      ///< The highest of any goal so far
  bool is_paused = false;
  std::optional<Whereabouts> robot;  ///< Empty while localizing or lost
  std::optional<MergeState> merge;

  std::shared_ptr<const NetworkRoute> route;  ///< Of the active repeat; a new one for each plan
  std::size_t stops_reached = 0;              ///< Since the repeat began
  double distance_left = 0;                   ///< m
  double time_left = 0;                       ///< s
  std::string unsaved;                        ///< Why the map cannot be saved; empty while it can

  /// While the robot is not placed: the likeliest places that the scan cannot tell apart.
  std::vector<Whereabouts> candidates;
  std::optional<GoalReport> hint;  ///< A `here` that is still being checked

  double clock = 0;               ///< The site's: Unix time where that is known, and otherwise `t`
  std::vector<std::string> tags;  ///< Those under the robot, unless it is held or astray
  std::optional<GateRequest> gate;
  std::optional<ActionRequest> action;
  std::optional<Pose2> residual;  ///< At the place where the robot stands, as in GoalReport
  std::optional<BatteryReport> battery;
  std::vector<ScheduleReport> schedules;
  std::shared_ptr<const std::vector<StaleStretch>> stale;  ///< Null for none
  std::vector<Event> events;  ///< What this step has added to the history

  /// A fleet's order may ask for several at once, of which `action` is the first.
  std::vector<ActionRequest> actions;
  std::optional<FleetState> fleet;
  std::shared_ptr<const std::vector<Narrow>> narrows;  ///< As in NavigationOptions
};

}  // namespace retrace
