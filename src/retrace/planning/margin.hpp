#pragma once

#include <optional>
#include <span>

#include "retrace/obstacles/obstacle_field.hpp"
#include "retrace/route/path.hpp"

namespace retrace {

/// The gap that a plan must keep. A robot that starts inside the margin may keep the gap that it
/// has for one body length, and must then regain the rest.
class Margin {
 public:
  /// For plans that start at `pose`, with this p.
  Margin(double margin, const Footprint& body, const ObstacleField& obstacles, const Pose2& pose,
         double p);

  double at(double p) const;
  double full() const { return full_; }

 private:
  double least_;
  double full_;
  double start_clearance_;  ///< The gap at the start, up to a little over the margin
  double start_;
  double body_length_;
};

/// The p at which a body on `path` first comes nearer to an obstacle than the margin less
/// `tolerance`.
std::optional<double> first_contact(std::span<const PathPoint> path, const Footprint& body,
                                    const ObstacleField& obstacles, const Margin& margin,
                                    double tolerance);

/// How far any part of a body may move, beyond its spare clearance, between two collision checks.
/// Clearance can dip by at most half of this between them, which is never as much as the margin,
/// so no obstacle is thin enough to be stepped over.
inline double check_spacing(double margin) { return std::clamp(margin / 3, 0.02, 0.1); }

}  // namespace retrace
