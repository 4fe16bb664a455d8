#pragma once

#include "retrace/core/command.hpp"
#include "retrace/core/robot.hpp"
#include "retrace/reactive/bounding_lines.hpp"
#include "retrace/reactive/explore_options.hpp"
#include "retrace/reactive/gap.hpp"

namespace retrace {

/// Drives through open space with no goal, after Schaible and Sirouspour: finds the widest gap,
/// bounds the obstacles on each side of it by a line, and steers between the lines.
class Explorer {
 public:
  Explorer(Robot robot, double cruising_speed, double margin, const ExploreOptions& options);

  /// `speed` is the robot's own, and `elapsed` the time since the last step. Commands keep to the
  /// robot's limits and rates, except that a stop is exactly zero.
  Command step(const Sighting& sighting, double speed, double elapsed);

  /// Of the last step.
  const BoundingLines& lines() const { return lines_; }

 private:
  std::optional<Gap> find_gap(const Sighting& sighting) const;
  void fit_lines(const Clusters& clusters, double elapsed);
  double choose_curvature(const Sighting& sighting, double heading, double speed) const;
  double choose_speed(const Sighting& sighting, double curvature) const;
  Command turn_away(const Sighting& sighting, std::string reason, double elapsed);
  Command within_rates(double speed, double turn, double elapsed);

  Robot robot_;
  double cruising_speed_;
  double margin_;
  ExploreOptions options_;
  BoundingLines lines_;
  Command last_;
  double turning_ = 0;  ///< +1 or -1 while turning on the spot, out of a dead end
};

}  // namespace retrace
