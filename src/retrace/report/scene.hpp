#pragma once

#include <optional>
#include <string>
#include <vector>

#include "retrace/core/footprint.hpp"
#include "retrace/route/waypoint.hpp"

namespace retrace::report {

/// A point that is not finite leaves a gap.
using Line = std::vector<Vec2>;

inline Line line_of(const std::vector<Waypoint>& route) {
  Line line;
  line.reserve(route.size());
  for (const Waypoint& waypoint : route) line.push_back(waypoint.pose.position);
  return line;
}

/// Things seen from above.
struct Drawing {
  std::vector<Disc> discs;
  std::vector<Line> polygons;
  std::vector<Line> lines;
  std::vector<Vec2> dots;
};

/// The robot and what it meant to do at one time.
struct Snapshot {
  double t = 0;       ///< Since the start, s
  double cursor = 0;  ///< Where the plots' x axis is at this time
  std::string caption;
  std::optional<Pose2> pose;
  Line plan;
  Line corridor;  ///< Its outline
  Line prediction;
  std::vector<Vec2> detected;
  Drawing passing;  ///< Obstacles that move, appear or vanish
};

/// Everything on the picture of a drive or a plan, in one frame. Any part may be empty.
struct Scene {
  std::vector<Line> contours;  ///< Of the ground's height
  Drawing vegetation;
  Drawing world;
  std::vector<Vec2> map;  ///< What the lidar saw
  Drawing obstacles;
  std::vector<Line> routes;
  std::string route_name = "Route";
  Line driven;
  Footprint footprint;
  std::vector<Snapshot> snapshots;  ///< More than one gives a page its replay
  std::size_t shown = 0;            ///< The snapshot that is drawn
  std::vector<Line> weak;           ///< Stretches of a teach
};

}  // namespace retrace::report
