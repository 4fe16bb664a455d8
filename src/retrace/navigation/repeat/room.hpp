#pragma once

#include <vector>

#include "retrace/core/robot.hpp"
#include "retrace/map/map.hpp"
#include "retrace/obstacles/sighting.hpp"

namespace retrace::navigation {

/// Where one sighting leaves a robot room to turn on the spot. It must outlive this.
class Room {
 public:
  Room(const Sighting& sighting, const Robot& robot, double margin)
      : sighting_(sighting), radius_(robot.footprint.radius()), margin_(margin) {}

  /// At a point of the robot's frame.
  bool is_at(Vec2 point, double spare = 0) const;
  /// From a spot that has none, along its way and those that join there, to where there is room.
  std::vector<Span> cramped_around(const Map& map, Spot spot, const Pose2& T_robot_spot) const;

 private:
  Span cramped_span(const Map& map, Spot spot, const Pose2& T_robot_vertex) const;

  const Sighting& sighting_;
  double radius_;
  double margin_;
};

}  // namespace retrace::navigation
