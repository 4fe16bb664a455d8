#include "retrace/planning/planner.hpp"

#include "retrace/planning/refinement.hpp"

namespace retrace {
namespace {

/// Sensor noise must not make a plan come and go, so it stands until it is this far into the
/// margin.
constexpr double kMarginTolerance = 0.025;
/// The controller closes an offset up to the first by itself. A detour ends below the second.
constexpr double kOffRoute = 0.2;
constexpr double kBackOnRoute = 0.03;
/// A new plan starts on the old one while the robot is within the first; past the second it is
/// void.
constexpr double kOnPlan = 0.15;
constexpr double kOffPlan = 0.6;
constexpr int kStepsBetweenSearches = 10;
/// The root moves in steps this long, so that the tree seldom has to follow it.
constexpr double kWindowStep = 4;
/// A blocked robot waits this far short, where it still has room to go round.
constexpr double kStandOff = 1.2;

}  // namespace

double next_open_place(const Frame& frame, double from, double step, double limit,
                       const Footprint& body, const ObstacleField& obstacles,
                       const Margin& margin) {
  constexpr double kRoomToRejoin = 2;
  double p = from;
  while (p < limit &&
         first_contact(frame.slice(p - kRoomToRejoin, p), body, obstacles, margin, 0)) {
    p += step;
  }
  return std::min(p, frame.end());
}

Planner::Planner(const Robot& robot, double margin, const PlannerOptions& options,
                 std::uint64_t seed)
    : robot_(robot),
      margin_(margin),
      options_(options),
      tree_(options, seed),
      near_tree_(options, seed + 1) {}

void Planner::reset() {
  tree_.clear();
  near_tree_.clear();
  detour_.clear();
  detour_path_.clear();
}

const Plan& Planner::update(const Frame& frame, double progress, const Pose2& pose,
                            const ObstacleField& obstacles) {
  const Situation situation{.frame = frame,
                            .obstacles = obstacles,
                            .margin = {margin_, robot_.footprint, obstacles, pose, progress},
                            .progress = progress,
                            .reach = std::min(progress + options_.horizon, frame.end())};
  if (!detour_.empty() && progress >= detour_.back().place.p) reset();
  Path path = path_ahead(situation);
  const PathPoint here = path.front();

  const double off_route =
      std::abs(here.q + dot(pose.position - here.pose.position, here.route_normal()));
  if (off_route < (detour_.empty() ? kOffRoute : kBackOnRoute)) {
    Path route = frame.slice(progress, situation.reach);
    if (!contact_on(route, situation)) {
      reset();
      plan_ = {.path = std::move(route)};
      return plan_;
    }
  }

  std::optional<double> contact = contact_on(path, situation);
  const bool is_due = ++steps_since_search_ >= kStepsBetweenSearches || detour_.empty() ||
                      distance(pose.position, here.pose.position) > kOffPlan;
  const bool is_mid_turn = is_in_wormhole(progress) || (is_turn(here.motion) && !contact);
  if ((contact || is_due) && !is_mid_turn) {
    replan(situation, query_for(situation, here, pose), contact);
    path = path_ahead(situation);
    contact = contact_on(path, situation);
  }

  plan_ = {.path = std::move(path), .is_route = detour_.empty()};
  if (contact) plan_.wait_at = *contact - kStandOff - robot_.least_turn_radius();
  return plan_;
}

Path Planner::path_ahead(const Situation& situation) const {
  if (detour_.empty()) return situation.frame.slice(situation.progress, situation.reach);
  Path path = slice(detour_path_, situation.progress, situation.reach);
  const Path rest = situation.frame.slice(path.back().p, situation.reach);
  path.insert(path.end(), rest.begin() + 1, rest.end());
  return path;
}

std::optional<double> Planner::contact_on(const Path& path, const Situation& situation) const {
  return first_contact(path, robot_.footprint, situation.obstacles, situation.margin,
                       kMarginTolerance);
}

// Starting on the old plan keeps tracking error out of the new one.
Query Planner::query_for(const Situation& situation, const PathPoint& here,
                         const Pose2& pose) const {
  const Pose2 error = between(here.pose, pose);
  const double required = situation.margin.at(here.p) + kMarginTolerance;
  if (norm(error.position) + robot_.footprint.radius() * std::abs(error.yaw) < kOnPlan &&
      situation.obstacles.clearance(robot_.footprint, here.pose, required) >= required) {
    return {.start = {here.p, here.q}, .start_yaw = here.pose.yaw};
  }
  const double q = here.q + dot(pose.position - here.pose.position, here.route_normal());
  return {.start = {here.p, q}, .start_yaw = pose.yaw};
}

double Planner::open_place_from(double p, double step, const Situation& situation) const {
  return next_open_place(situation.frame, step * std::ceil(p / step), step,
                         std::min(situation.reach + options_.horizon, situation.frame.end()),
                         robot_.footprint, situation.obstacles, situation.margin);
}

void Planner::replan(const Situation& situation, Query query, std::optional<double> contact) {
  steps_since_search_ = 0;
  const auto plan_to = [&](double goal, SearchTree& tree) {
    query.goal = goal;
    if (goal <= query.start.p) return false;
    const Problem problem(situation.frame, query, robot_, situation.obstacles, situation.margin,
                          options_);
    std::optional<Polyline> chosen = mend_detour(problem);
    const double cost_to_beat = chosen ? problem.cost(*chosen) - options_.switch_cost
                                       : std::numeric_limits<double>::infinity();
    if (problem.metric().heuristic(problem.start(), problem.goal()) < cost_to_beat) {
      std::optional<Polyline> found = search(tree, problem);
      if (found && problem.cost(*found) < cost_to_beat) chosen = std::move(found);
    }
    if (!chosen) return false;
    detour_ = planning::polish(problem, std::move(*chosen));
    detour_path_ = problem.path_of(detour_);
    return true;
  };

  const double far_goal = open_place_from(situation.reach, kWindowStep, situation);
  if (plan_to(far_goal, tree_) || !contact) return;
  // The controller turns out later and more steeply than a plan would, and must be let finish.
  if (robot_.is_car() && !detour_.empty()) {
    query.is_swerving = true;
    if (plan_to(far_goal, near_tree_)) return;
  }
  const double near_goal = open_place_from(*contact + 0.1, 0.5, situation);
  if (near_goal < far_goal) plan_to(near_goal, near_tree_);
}

std::optional<Polyline> Planner::search(SearchTree& tree, const Problem& problem) const {
  tree.repair(problem);
  for (int batch = 0; batch < options_.batches; ++batch) tree.improve(problem);
  std::optional<Polyline> solution = tree.solution();
  if (!solution) return std::nullopt;
  return planning::refine(problem, std::move(*solution));
}

// The old detour keeps its side of each obstacle, however the samples fall this time.
std::optional<Polyline> Planner::mend_detour(const Problem& problem) const {
  if (detour_.empty()) return std::nullopt;
  Polyline polyline{{problem.start()}};
  for (std::size_t i = 0; i < detour_.size() && detour_[i].place.p < problem.goal().p; ++i) {
    const Place place = detour_[i].place;
    const double run = place.p - problem.start().p;
    const bool enters_wormhole = i + 1 < detour_.size() && detour_[i + 1].by_wormhole;
    const double least_run = enters_wormhole ? 0 : 0.1 + std::abs(place.q - problem.start().q) / 3;
    if (polyline.size() == 1 && run <= least_run) continue;
    polyline.push_back({place, detour_[i].by_wormhole && polyline.size() > 1});
  }
  polyline.push_back({problem.goal()});
  return planning::mend(problem, polyline);
}

bool Planner::is_in_wormhole(double p) const {
  constexpr double kTooLateToReplan = 0.1;
  for (std::size_t i = 1; i < detour_.size(); ++i) {
    if (detour_[i].by_wormhole && p > detour_[i - 1].place.p - kTooLateToReplan &&
        p < detour_[i].place.p) {
      return true;
    }
  }
  return false;
}

}  // namespace retrace
