#pragma once

#include "retrace/core/command.hpp"
#include "retrace/core/robot.hpp"
#include "retrace/obstacles/sighting.hpp"
#include "retrace/reactive/woah_options.hpp"

namespace retrace {

struct WoahGoal {
  Vec2 position;          ///< In the robot's frame
  bool is_final = false;  ///< To be reached at rest, and not driven through
};

/// WOAH (Tuck, McGuinness and Martin): turns to the straight corridor that makes the most progress
/// towards the goal, as fast as the corridors on the way there allow. It remembers nothing.
class Woah {
 public:
  /// Throws InputError for a car, which cannot turn on the spot as the method requires.
  Woah(const Robot& robot, double cruising_speed, double margin, const WoahOptions& options);

  Command step(const Sighting& sighting, const WoahGoal& goal) const;

  /// Of the corridors among which it chooses.
  double corridor_width() const { return width_ + options_.extra_margin; }

 private:
  WoahOptions options_;
  double cruising_speed_;
  double turn_rate_;
  double width_ = 0;
  double stop_range_ = 0;
};

}  // namespace retrace
