#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "retrace/core/error.hpp"
#include "retrace/core/robot.hpp"
#include "retrace/map/pose_graph.hpp"

namespace retrace {

/// Ways whose headings differ by more at their junction need a turn on the spot, rad.
inline constexpr double kSmoothJunctionAngle = 0.5;

/// A spot, and which way round the robot stands on it.
struct Stance {
  Spot spot;
  bool turned_about = false;  ///< It faces against the robot of the teach
};

/// The ways that a route must keep to between two stops, and how they are to be driven.
struct Lane {
  /// How far the origin may leave the line, as seen in the direction of travel, m.
  struct Sides {
    double left = 0;
    double right = 0;
  };

  std::vector<Span> spans;
  std::optional<bool> reverses;
  bool may_turn = true;  ///< About, between its ends
  std::optional<double> speed_limit;
  std::optional<Sides> sides;  ///< In place of the usual corridor; a painted one still binds
};

/// A spot that a route must pass.
struct Stop {
  Spot spot;
  bool keeps_to_run = false;  ///< The way to it from the stop before takes no junction
  /// How the robot should face there. One that cannot, such as a car, arrives as it can.
  std::optional<bool> turned_about;
  std::shared_ptr<const Lane> lane;  ///< To it from the stop before; null leaves the choice free
};

/// A drive along one run, with or against the order in which it was taught.
struct Pass {
  Spot from;
  Spot to;
  bool turned_about = false;
  std::size_t stops_reached = 0;  ///< Once it is over
  std::shared_ptr<const Lane> lane;
};

/// Each pass begins where the one before it ends, or across a junction from there. The first
/// begins with the robot's stance, and may have no length.
struct NetworkRoute {
  std::vector<Pass> passes;
  double length = 0;  ///< m
  double time = 0;    ///< With nothing in the way, s
  /// Distances from its start, and the times at which it gets there.
  std::vector<std::pair<double, double>> milestones;

  double time_after(double distance) const;
};

struct RouteRequest {
  Stance start;
  std::vector<Stop> stops;
  Robot robot;
  double speed = 0;  ///< Cruising; 0 takes the robot's limit
  /// With a time, ways cost more the longer ago, and the further from this time of day, they were
  /// last driven.
  std::optional<double> now;
  std::vector<Spot> blocked;
  std::vector<Span> cramped;  ///< There is no room to turn within these, but there is at their ends
  double clock = 0;           ///< The site's, for closures
  bool obeys_rules = true;    ///< Otherwise it avoids only what has been removed
  std::vector<Span> too_narrow;
  /// Only length counts, as for a robot that could turn anywhere at no cost.
  bool is_shortest = false;
};

/// Where `RouteRequest::clock` has these, only closures for good count, and none does.
inline constexpr double kAfterTimedClosures = std::numeric_limits<double>::max() / 2;
inline constexpr double kForGood = std::numeric_limits<double>::max();

class NoRoute : public InputError {
 public:
  NoRoute(const std::string& cause, std::size_t stop) : InputError(cause), stop_(stop) {}
  /// The first that cannot be reached, from 0.
  std::size_t stop() const { return stop_; }

 private:
  std::size_t stop_;
};

/// The cheapest route through the stops in order, on taught ways only, that the robot can turn and
/// reverse along. A robot on a way that is shut leaves it by the nearer end. Throws NoRoute.
NetworkRoute plan_route(const PoseGraph& graph, const RouteRequest& request);

/// Calls `visit(vertex, length)` for each way of a pass, in the order of the teach.
template <typename Visit>
void for_each_way(const PoseGraph& graph, const Pass& pass, const Visit& visit) {
  const Spot low = pass.from < pass.to ? pass.from : pass.to;
  const Spot high = pass.from < pass.to ? pass.to : pass.from;
  for (VertexId vertex = low.vertex; vertex <= high.vertex; ++vertex) {
    const double end = vertex == high.vertex ? high.along : graph.length_after(vertex);
    const double length = end - (vertex == low.vertex ? low.along : 0);
    if (length > 0) visit(vertex, length);
  }
}

}  // namespace retrace
