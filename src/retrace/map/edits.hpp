#pragma once

#include <optional>
#include <string>

#include "retrace/core/goal.hpp"
#include "retrace/map/map.hpp"

namespace retrace {

/// Whether a kind of goal is one that `apply_edit` takes.
bool is_edit(GoalKind kind);

struct EditContext {
  double clock = 0;  ///< Unix time, from which a closure's `within` counts
  /// For a `name` with no target: where the robot stands, and its pose from the taught one there.
  std::optional<Spot> spot;
  Pose2 T_spot_robot;
};

/// Carries out a goal that names, paints, closes, removes, discards, undoes or keeps a route. It
/// returns what the operator should know besides, such as that a name has moved, and `commit`
/// then saves all of it or none. Throws InputError, in plain words, and then changes nothing.
std::string apply_edit(Map& map, const Goal& goal, const EditContext& context = {});

}  // namespace retrace
