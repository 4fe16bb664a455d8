#pragma once

#include "retrace/core/observation.hpp"
#include "retrace/core/random.hpp"
#include "retrace/sim/models.hpp"
#include "retrace/sim/past.hpp"
#include "retrace/sim/surroundings.hpp"

namespace retrace::sim {

/// A planar laser on flat ground. It sees the bodies that reach through its plane.
class Laser {
 public:
  /// Throws InputError for a mount that is not level; upside down is level. Grass lies flat under
  /// `robot`.
  Laser(const LaserModel& model, const Pose3& T_robot_laser, const std::vector<Body>& bodies,
        Footprint robot = {});

  LaserScan scan(const Pose2& T_world_robot, double t, Random& random) const;
  /// The same with the flaws of its model: each beam is seen from where the robot then was.
  LaserScan sweep(const Past& past, double t, Random& random) const;

 private:
  template <typename Range>
  void shorten(std::vector<float>& ranges, double from, double sweep, const Range& range) const;
  void draw_disc(std::vector<float>& ranges, Vec2 centre, double radius) const;
  void draw_edge(std::vector<float>& ranges, Vec2 a, Vec2 b) const;

  LaserModel model_;
  Pose2 T_robot_laser_;
  bool upside_down_;
  double angle_min_;
  double increment_;
  std::vector<Vec2> directions_;
  Footprint robot_;
  Surroundings visible_;
  Surroundings blades_;
};

}  // namespace retrace::sim
