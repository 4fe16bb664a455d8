#pragma once

#include <cstdint>
#include <deque>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "retrace/map/markings.hpp"

namespace retrace {

enum class EventKind { goal, action, stop, resumption, detour, intervention, edit };

inline const char* name_of(EventKind kind) {
  constexpr const char* kNames[] = {"goal",   "action",       "stop", "resumption",
                                    "detour", "intervention", "edit"};
  return kNames[static_cast<int>(kind)];
}

struct Event {
  std::uint64_t number = 0;  ///< From 1
  double time = 0;           ///< By the site's clock
  EventKind kind = EventKind::goal;
  std::uint32_t goal = 0;  ///< The id of the one that it concerns, if any
  std::string what;
  /// Where the robot was last known to be, if it ever was.
  std::string place;
  std::optional<Spot> spot;
  Vec2 position;  ///< In the frame of the teach's trajectory
};

/// The latest events of a robot's work. Any thread may use it.
class History {
 public:
  static constexpr std::size_t kMostEvents = 10'000;

  /// An event with no number gets the next, which is returned.
  std::uint64_t add(Event event);
  /// Those with a higher number, oldest first.
  std::vector<Event> since(std::uint64_t number) const;

 private:
  mutable std::mutex mutex_;
  std::deque<Event> events_;
};

}  // namespace retrace
