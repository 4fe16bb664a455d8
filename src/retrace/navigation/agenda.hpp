#pragma once

#include <cstdint>
#include <deque>
#include <list>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "retrace/navigation/mission_state.hpp"

namespace retrace {

/// How far a goal has come.
struct Progress {
  std::size_t step = 0;  ///< Counted on through the laps
  /// Of the drive that begins at that step; both are 0 until it has begun.
  std::size_t stops = 0;
  std::size_t stops_left = 0;
  std::size_t earlier_stops = 0;
  std::size_t skipped = 0;  ///< Stops and actions
  std::optional<Stance> left_off;
  bool was_suspended = false;  ///< So `left_off` is exact, and not merely the last to be saved
  double waited = 0;           ///< At that step, s
};

/// A goal in the queue. Its times are by the site's clock.
struct Job {
  Goal goal;
  std::optional<double> given_at;
  std::optional<double> deadline;
  std::string schedule;             ///< That started it, if one did
  std::optional<double> lapses_at;  ///< It is dropped if it has not begun by then
  bool has_begun = false;
  std::vector<RouteStep> steps;  ///< Of one lap, as they were when it began
  Progress progress;
};

struct Schedule {
  Goal goal;  ///< As it was given, but with its time zone
  std::optional<double> next_start;
};

/// All that a mission has been told to do, and how far it has come. The mission keeps it up to
/// date, on the thread of its steps. `--state` holds it between runs.
struct Agenda {
  std::list<Job> queue;
  std::vector<GoalReport> ended;
  std::uint32_t last_id = 0;
  std::deque<std::pair<std::string, std::uint32_t>> keys;  ///< The last ones, with their goals' ids
  std::map<std::string, Schedule> schedules;
  bool is_paused = false;
  std::uint64_t map = 0;  ///< As in RobotMemory; 0 for an empty one
  std::string goal_file;  ///< A digest of the file whose goals have been taken
  /// Rises with each change that a kill must not lose, which is all but the robot's advance.
  std::uint64_t revision = 0;
  Commission fleet;
};

}  // namespace retrace
