#pragma once

#include <optional>
#include <vector>

#include "retrace/core/robot.hpp"
#include "retrace/planning/margin.hpp"
#include "retrace/planning/planner_options.hpp"
#include "retrace/planning/space.hpp"

namespace retrace {

/// A corner of a path in curvilinear space.
struct Knot {
  Place place;
  bool by_wormhole = false;  ///< Of the edge that ends here
};

/// From the start to the goal, with p rising.
using Polyline = std::vector<Knot>;

struct Query {
  Place start;
  double start_yaw = 0;
  double goal = 0;           ///< A value of p, on the route
  bool is_swerving = false;  ///< A car that is already turning out may plan more steeply
};

/// One planning problem: which motions are allowed, and what they cost. The body lies along the
/// edge that it drives, and its swept footprint is checked where it turns between edges.
///
/// It refers to the robot and the obstacles, which must outlive it.
class Problem {
 public:
  /// A start outside the corridor, or in a singular region, is moved to the nearest place within.
  Problem(const Frame& frame, const Query& query, const Robot& robot,
          const ObstacleField& obstacles, const Margin& margin, const PlannerOptions& options);

  const Space& space() const { return space_; }
  const LateralCost& metric() const { return metric_; }
  const ObstacleField& obstacles() const { return *obstacles_; }
  Place start() const { return start_; }
  Place goal() const { return goal_; }
  double start_yaw() const { return start_yaw_; }

  /// None for a car.
  std::vector<Wormhole> wormholes() const;
  /// Never less than the progress that it skips, which keeps the heuristic a lower bound.
  double cost(const Wormhole& wormhole) const;
  double cost(const Polyline& polyline) const;

  /// Edges go forwards, and no more steeply than the robot can follow.
  bool allows(Place a, Place b) const {
    return b.p - a.p > 1e-6 && std::abs(b.q - a.q) <= steepest_ * (b.p - a.p);
  }
  /// False where the body would collide whatever its heading.
  bool may_stand_at(Place place) const;
  bool is_free(Place a, Place b) const {
    return space_.contains(a, b) && clears(a, b, *obstacles_);
  }
  bool is_free(const Wormhole& wormhole) const;
  /// Whether an edge keeps the margin from some of the obstacles.
  bool clears(Place a, Place b, const ObstacleField& obstacles) const;
  /// True only where no obstacle can matter to any motion within `pad` of an edge.
  bool is_in_the_open(Place a, Place b, double pad) const;
  /// Whether the body can turn at `a`, from `yaw` into the edge to `b`.
  bool can_turn(Place a, double yaw, Place b) const;
  /// The body's yaw at the end of an edge.
  double yaw_after(Place a, Place b) const;

  /// The poses of a polyline.
  Path path_of(const Polyline& polyline) const;

 private:
  bool point_clears(Place a, Place b, const ObstacleField& obstacles) const;
  bool can_sweep(Place place, double from_yaw, double to_yaw) const;
  PathPoint path_point(Place place, double slope) const;
  void append_edge(Place a, Place b, Path& path) const;
  void append_wormhole(const Wormhole& wormhole, double slope_after, Path& path) const;

  Frame frame_;
  Space space_;
  LateralCost metric_;
  const Robot* robot_;
  const ObstacleField* obstacles_;
  Margin margin_;
  Place start_;
  Place goal_;
  double start_yaw_;
  double steepest_;
  double turn_price_;
};

/// The radius of the largest disc about the origin that the body covers.
inline double inner_radius(const Footprint& body) { return std::max(-body.distance_to({}), 0.0); }

}  // namespace retrace
