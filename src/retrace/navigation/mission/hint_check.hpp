#pragma once

#include <optional>

#include "retrace/navigation/mission/goal_queue.hpp"
#include "retrace/navigation/perception/site.hpp"

namespace retrace::navigation {

/// A `here`, from when it is given until a search has said whether it settles the robot's place.
class HintCheck {
 public:
  /// Starts the search. Throws InputError for a goal that names no one place.
  void begin(const Goal& here, Site* site, GoalQueue& queue);
  /// Call it at the end of every step.
  void follow(Site& site, GoalQueue& queue, MissionState& state);

 private:
  std::optional<Goal> goal_;
  Clues told_;
};

}  // namespace retrace::navigation
