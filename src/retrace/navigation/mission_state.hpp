#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "retrace/core/goal.hpp"
#include "retrace/map/whereabouts.hpp"

namespace retrace {

enum class GoalStage { queued, active, done, failed, cancelled };

inline const char* name_of(GoalStage stage) {
  constexpr const char* kNames[] = {"queued", "active", "done", "failed", "cancelled"};
  return kNames[static_cast<int>(stage)];
}

struct GoalReport {
  Goal goal;  ///< Its id is never 0
  GoalStage stage = GoalStage::queued;
  std::string reason;  ///< Why it failed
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
};

}  // namespace retrace
