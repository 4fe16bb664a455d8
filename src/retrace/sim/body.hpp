#pragma once

#include <limits>

#include "retrace/sim/shape.hpp"

namespace retrace::sim {

inline constexpr double kNever = std::numeric_limits<double>::infinity();

/// What stands on a body's shape.
enum class Form {
  block,  ///< Upright sides and a flat top
  tree,   ///< A trunk, with a crown of leaves above any robot
  bush,   ///< A dome of leaves
  grass   ///< Blades that a lidar sees and a robot drives through
};

/// One thing in the world. Times count from the start of a drive.
struct Body {
  Shape shape;  ///< Where it is when it appears
  Form form = Form::block;
  double height = 1.5;
  double base = 0;  ///< How far its underside is above the ground
  double appears = 0;
  double vanishes = kNever;
  Vec2 velocity;

  bool moves() const { return velocity != Vec2{}; }
  bool is_fixed() const { return !moves() && appears <= 0 && vanishes == kNever; }
  bool is_present(double t) const { return t >= appears && t < vanishes; }
  Vec2 travel(double t) const { return (t - appears) * velocity; }
  Shape shape_at(double t) const { return Pose2{travel(t)} * shape; }
  /// Whether a robot of this height would run into it.
  bool blocks(double robot_height) const { return form != Form::grass && base < robot_height; }
};

inline constexpr double kBladeWidth = 0.02;

/// Where the blades of a patch of grass stand; always the same for one shape.
std::vector<Vec2> blades_in(const Shape& patch);

}  // namespace retrace::sim
