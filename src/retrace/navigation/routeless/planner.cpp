#include "retrace/navigation/routeless/planner.hpp"

#include <algorithm>
#include <utility>

namespace retrace::navigation {
namespace {

/// The controller keeps a little more than the margin, and must be able to follow the plan.
constexpr double kPlannedBeyondMargin = 0.01;
/// A plan aims well within each tolerance, since the robot follows it only so closely.
constexpr double kAimedShare = 0.6;
constexpr double kHorizonSeconds = 4;
constexpr double kShortestHorizon = 6;
constexpr Widths kRoomToTrack{.left = 0.6, .right = 0.6};
constexpr const char* kNoRoomAtWaypoint = "there is no room for the robot at the waypoint";

}  // namespace

GotoPlanner::GotoPlanner(const Robot& robot, const Pace& pace, const GotoOptions& options)
    : robot_(robot),
      options_(options),
      strokes_(robot, pace.cruising_speed),
      margin_(pace.margin + kPlannedBeyondMargin),
      radius_(std::max(std::min(robot.footprint.high().y, -robot.footprint.low().y), 0.0) +
              margin_),
      horizon_(std::max(
          {kShortestHorizon, 6 * strokes_.easy_radius(),
           pace.cruising_speed * (kHorizonSeconds + pace.cruising_speed / robot.limits.accel)})) {}

GotoPlan GotoPlanner::plan(const GotoWorld& world, const GotoStart& start,
                           std::span<const Vec2> waypoints) {
  using End = reactive::PoseSearchResult::End;
  const ObstacleField obstacles = world.everything();
  const bool is_at_rest = start.speed == 0;
  Path path{{.pose = start.pose, .route_yaw = start.pose.yaw, .corridor = kRoomToTrack}};
  reactive::PoseSearchRequest request{
      .robot = robot_,
      .strokes = strokes_,
      .obstacles = obstacles,
      .start = start.pose,
      .speed = start.speed,
      .curvature = start.curvature,
      .margin = margin_,
      .horizon = horizon_,
      .most_expansions = options_.search_effort / (is_at_rest ? 1 : 10),
      .must_back_up = start.must_back_up,
      .is_seen = [&world](Vec2 place) { return world.has_seen(place); }};

  // The plan runs on through as many waypoints as its horizon reaches, so none slows the robot.
  for (std::size_t i = 0; i < waypoints.size() && request.horizon > 0; ++i) {
    const Vec2 from = request.start.position;
    reactive::CostToGo cost_to_go(
        obstacles, {.start = from, .goal = waypoints[i], .radius = radius_, .closed = closed_});
    if (!std::isfinite(cost_to_go.at(from))) {
      if (i > 0) break;
      reopen();
      return {.trouble = "there is no way to the waypoint"};
    }
    const bool is_last = i + 1 == waypoints.size();
    const double tolerance = is_last ? options_.arrival_distance : options_.pass_distance;
    const double spare = tolerance - distance(cost_to_go.target(), waypoints[i]);
    request.tolerance = spare > 0 ? kAimedShare * spare : robot_.footprint.radius() + radius_;
    request.is_exact = is_last && spare > 0;

    reactive::PoseSearchResult found = reactive::search_poses(request, cost_to_go);
    if (found.end == End::stuck && std::exchange(request.must_back_up, false)) {
      found = reactive::search_poses(request, cost_to_go);
    }
    if (found.end == End::stuck && i > 0) break;
    for (const reactive::Stroke& stroke : found.strokes) reactive::extend(path, stroke);
    if (found.end == End::stuck) return give_up_passage(std::move(path), cost_to_go, is_at_rest);
    if (found.end == End::horizon || spare <= 0) break;
    if (found.strokes.empty()) continue;

    request.start = path.back().pose;
    request.speed = std::copysign(robot_.limits.speed / 2, found.strokes.back().length);
    request.curvature = found.strokes.back().curvature();
    request.horizon = horizon_ - path.back().p;
    request.most_expansions = options_.search_effort / 10;
    request.must_back_up = false;
  }
  if (path.size() < 2) return {.trouble = kNoRoomAtWaypoint};
  return {.path = std::move(path)};
}

GotoPlan GotoPlanner::give_up_passage(Path path, reactive::CostToGo& cost_to_go, bool is_at_rest) {
  const Vec2 reached = path.back().pose.position;
  const double body = robot_.footprint.high().x + radius_;
  if (cost_to_go.at(path.front().pose.position) - cost_to_go.at(reached) > 2 * body) {
    return {.path = std::move(path)};
  }
  if (!is_at_rest) return {.trouble = "stopping to look for a way", .is_worth_retry = true};
  const Vec2 beyond = cost_to_go.way_from(reached, body).back();
  if (distance(beyond, cost_to_go.target()) < radius_) return {.trouble = kNoRoomAtWaypoint};
  close(beyond);
  return {.trouble = "the robot does not fit the way to the waypoint", .is_worth_retry = true};
}

}  // namespace retrace::navigation
