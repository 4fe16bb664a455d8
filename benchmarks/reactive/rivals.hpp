#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "retrace/core/observation.hpp"
#include "retrace/core/robot.hpp"

// DWA and VFH+, written from their papers. They drive with no safety monitor to hold them back.

namespace retrace::bench {

using Driver = std::function<Command(const Observation&)>;

struct Rival {
  enum class Method { dwa, vfh };

  Method method = Method::dwa;
  double margin = 0;      ///< Round the body, m
  double reach = 0;       ///< How far obstacles count, m
  double look_ahead = 0;  ///< Along the grid planner's way, m

  std::string name() const;
  /// With a goal, it aims along the way that `woah_grid`'s planner finds through all that it has
  /// seen. With none, it aims at the deepest beam ahead.
  Driver driver(const Robot& robot, std::optional<Vec2> goal) const;
};

}  // namespace retrace::bench
