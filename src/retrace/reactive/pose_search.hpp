#pragma once

#include <functional>

#include "retrace/reactive/cost_to_go.hpp"
#include "retrace/reactive/strokes.hpp"

namespace retrace::reactive {

struct PoseSearchRequest {
  const Robot& robot;
  const Strokes& strokes;
  const ObstacleField& obstacles;
  Pose2 start;
  double speed = 0;      ///< At the start; a fast robot can neither stop nor swerve at once
  double curvature = 0;  ///< At the start
  double margin = 0;
  double tolerance = 0;   ///< How near the target is near enough
  bool is_exact = false;  ///< The target itself is still better than a place within the tolerance
  double horizon = 0;     ///< The search may end after this much progress, m
  int most_expansions = 0;
  bool must_back_up = false;
  /// Whether the sensor has shown a place. The robot reverses only onto such ground.
  std::function<bool(Vec2)> is_seen;
};

struct PoseSearchResult {
  enum class End {
    target,
    horizon,
    stuck  ///< The strokes lead as near to the target as the search came
  };

  End end = End::stuck;
  std::vector<Stroke> strokes;
};

/// Hybrid A*: a path that the robot can drive and on which its whole footprint keeps the margin,
/// guided by the grid's cost to go. A robot that starts inside the margin loses no clearance.
PoseSearchResult search_poses(const PoseSearchRequest& request, CostToGo& cost_to_go);

}  // namespace retrace::reactive
