#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace retrace {

/// A point of a network of routes: a named place, or else so far along the way from a vertex.
/// Every map has the places "start" and "end", which are those of its last teach.
struct Target {
  std::string place;
  std::uint32_t vertex = 0;
  double along = 0;  ///< m

  friend bool operator==(const Target&, const Target&) = default;
};

enum class GoalKind {
  // These wait their turn in the queue.
  teach,   ///< Record a new way, from where the robot stands
  repeat,  ///< Drive `targets`, `steps` or `route`, `laps` times; with none, the last teach
  wait,    ///< Stand still for `seconds`

  // These act at once.
  finish,   ///< End the teach
  merge,    ///< Look for a way to join the teach to the network, near `targets` if there are any
  confirm,  ///< Make the verified merge, which ends the teach
  pause,
  resume,
  cancel,  ///< Drop the goal numbered `cancels`, or every goal for 0
  here,    ///< The robot is near the one target; it ends once a search has said whether it is
  name,    ///< Give `name` to the one target, or to where the robot is
  unname,  ///< Forget the place called `name`
  paint,   ///< Set rules on the shortest way through `targets`
  steer,   ///< Drive by hand at `speed` and `turn_rate`, for no longer than a sensor's time-out

  charge,  ///< Waits its turn; then drives to the nearest charger, and stays until it is charged

  // These act at once too.
  close,       ///< Shut the way through `targets`: for good, `until` a time, or for `within`
  open,        ///< Undo that
  remove,      ///< Take out the way through `targets`; with one, as far as the junctions beside it
  discard,     ///< Take out the teach that is under way, or else the last
  rename,      ///< Call the place `name` by `new_name`
  undo,        ///< Take back the last edit or teach
  route,       ///< Keep `steps` in the map, as the route `name`
  unroute,     ///< Forget the route `name`
  schedule,    ///< Drive `route` by `timetable`, under the schedule's `name`
  unschedule,  ///< End the schedule `name`
  grant,       ///< Let the robot through `gate` once
  answer,      ///< The payload has done the `action` of that id, or has not for the cause `fault`

  calibrate,  ///< Waits its turn; then measures the robot by a small pattern, as `make_calibrate`
};

inline constexpr int kGoalKinds = static_cast<int>(GoalKind::calibrate) + 1;

/// One step of a route. The robot passes places that follow one another without stopping.
struct RouteStep {
  enum class Kind {
    to,     ///< Drive to `target`
    cover,  ///< Drive every stretch that has the tag `name`
    wait,   ///< Stand for `seconds`
    face,   ///< Turn to `yaw`, in the frame of the teach's trajectory
    ask     ///< Ask the payload for the action `name`, and await its answer for `seconds`
  };

  Kind kind = Kind::to;
  Target target;
  std::string name;
  double seconds = 0;
  double yaw = 0;
  std::string details;       ///< Of an `ask`: JSON for the payload, which Retrace only passes on
  bool is_optional = false;  ///< The route goes on though this `ask` fails

  bool drives() const { return kind == Kind::to || kind == Kind::cover; }
  friend bool operator==(const RouteStep&, const RouteStep&) = default;
};

/// What a robot does about a way that stays blocked.
enum class IfBlocked {
  reroute,  ///< Take another, and wait where there is none
  wait,     ///< Take no other
  skip,     ///< Where there is no other, leave out the stop and its actions
  fail      ///< Where there is no other, give up the goal
};

/// Starts at `from`, and again after each `every` up to and including `until`, by local time.
struct Timetable {
  static constexpr unsigned kEveryDay = 0x7f;

  double every = 86400;       ///< s
  int from = 0;               ///< Minutes after midnight
  std::optional<int> until;   ///< Perhaps on the next day; without it, round the clock
  unsigned days = kEveryDay;  ///< On which `from` counts; Sunday is the lowest bit
  std::string zone;           ///< As "Europe/Rome"; empty takes `jobs.time_zone`

  friend bool operator==(const Timetable&, const Timetable&) = default;
};

/// One request of an operator. Goals travel inside observations, so a recording holds them too.
struct Goal {
  GoalKind kind = GoalKind::repeat;
  std::uint32_t id = 0;  ///< For telling what became of it; 0 takes the next free number
  std::vector<Target> targets;
  int laps = 1;
  double seconds = 0;
  std::uint32_t cancels = 0;
  std::string name;
  /// Of a teach: when the input ends, merge near `targets` with no confirmation.
  bool merges = false;
  /// In a paint, what is absent stays as it was, and a negative value restores the default.
  /// Left and right are as seen on the way from the first target to the last, m.
  std::optional<double> left;
  std::optional<double> right;
  std::optional<double> speed;  ///< m/s
  double turn_rate = 0;         ///< rad/s
  /// Of a `here` or a `name`: whether the robot faces against the robot of the teach.
  std::optional<bool> turned_about;

  /// Of the goals that have one key, only the first is carried out.
  std::string key;
  /// It goes before the queue, and suspends the present goal.
  bool is_urgent = false;
  /// A deadline, or the end of a closure: in Unix time, or below 1e9 on the clock of `t`.
  std::optional<double> until;
  std::optional<double> within;  ///< The same, in seconds from when the goal is given
  IfBlocked if_blocked = IfBlocked::reroute;
  std::string route;
  std::vector<RouteStep> steps;
  Timetable timetable;

  // More of a paint. No tags, an empty gate and false each lift their rule.
  std::optional<std::vector<std::string>> tags;
  std::optional<std::string> gate;
  std::optional<bool> one_way;
  std::optional<bool> no_turning;
  std::optional<bool> no_reversing;
  std::optional<bool> no_leaving;

  // More of a name. A place that is named where the robot stands takes its heading too.
  std::optional<double> yaw;  ///< The heading, in the frame of the teach's trajectory, rad
  bool faces_any_way = false;
  bool is_charger = false;
  std::string new_name;

  /// Of a teach: once merged, it takes the place of the way between its ends.
  bool replaces = false;
  bool calls_off = false;  ///< Of a merge: stop looking, and teach on
  std::string action;
  std::string fault;

  friend bool operator==(const Goal&, const Goal&) = default;
};

/// As JSON and scenarios spell it.
inline const char* name_of(GoalKind kind) {
  constexpr const char* kNames[kGoalKinds] = {
      "teach",  "repeat",  "wait",     "finish",     "merge",   "confirm", "pause",
      "resume", "cancel",  "here",     "name",       "unname",  "paint",   "steer",
      "charge", "close",   "open",     "remove",     "discard", "rename",  "undo",
      "route",  "unroute", "schedule", "unschedule", "grant",   "answer",  "calibrate"};
  return kNames[static_cast<int>(kind)];
}

}  // namespace retrace
