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
  repeat,  ///< Drive through `targets` in order, `laps` times; with none, the last teach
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
  paint,   ///< Set `left`, `right` and `speed` on the shortest way through `targets`
  steer,   ///< Drive by hand at `speed` and `turn_rate`, for no longer than a sensor's time-out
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
  /// Of a `here`: whether the robot faces against the robot of the teach, if the operator says.
  std::optional<bool> turned_about;

  friend bool operator==(const Goal&, const Goal&) = default;
};

/// As JSON and scenarios spell it.
inline const char* name_of(GoalKind kind) {
  constexpr const char* kNames[] = {"teach",   "repeat", "wait",   "finish", "merge",
                                    "confirm", "pause",  "resume", "cancel", "here",
                                    "name",    "unname", "paint",  "steer"};
  return kNames[static_cast<int>(kind)];
}

}  // namespace retrace
