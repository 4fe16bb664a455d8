#pragma once

#include <vector>

#include "retrace/core/robot.hpp"
#include "retrace/route/path.hpp"

namespace retrace::reactive {

/// A circular arc. A negative length reverses, and zero turns on the spot.
struct Stroke {
  double length = 0;
  double turn = 0;

  Motion motion() const;
  double curvature() const { return length == 0 ? 0 : turn / length; }
  /// The pose after a share of it. The yaw stays continuous.
  Pose2 from(const Pose2& start, double share = 1) const;
};

/// The short strokes of which a robot's paths are made, and what they cost in metres of open road.
class Strokes {
 public:
  Strokes(const Robot& robot, double cruising_speed);

  const std::vector<Stroke>& all() const { return all_; }
  double length() const { return length_; }
  double most_curvature() const { return most_curvature_; }
  /// The radius of a turn that the robot takes in its stride.
  double easy_radius() const { return easy_radius_; }

  /// For driving a stroke in the open.
  double travel_cost(const Stroke& stroke) const;
  /// For its bend, and for changing to it from the stroke before.
  double handling_cost(const Stroke& before, const Stroke& stroke) const;

 private:
  std::vector<Stroke> all_;
  double length_ = 0;
  double most_curvature_ = 0;
  double easy_radius_ = 0;
  double reversing_cost_ = 0;
  double stopping_cost_ = 0;
};

/// Adds a stroke to a path that is not empty, in steps short enough for a controller.
void extend(Path& path, const Stroke& stroke);

}  // namespace retrace::reactive
