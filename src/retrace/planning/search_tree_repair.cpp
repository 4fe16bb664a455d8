#include <algorithm>
#include <numeric>

#include "retrace/planning/search_tree.hpp"

namespace retrace {
namespace {

constexpr double kSeedSpacing = 0.5;
/// Samples outlive a repair up to this many batches' worth, the newest first. A search that has
/// found no way yet keeps more, so that waiting makes it more thorough.
constexpr int kBatchesKept = 2;
constexpr int kBatchesKeptWhileBlocked = 8;
/// An obstacle that has moved less than this has not changed, except to the solution itself.
constexpr double kSameObstacle = 0.03;

}  // namespace

void SearchTree::repair(const Problem& problem) {
  keep_useful_nodes(problem);
  const auto samples = std::count_if(nodes_.begin(), nodes_.end(),
                                     [](const Node& node) { return node.kind == Kind::sample; });
  const ObstacleField suspects = nodes_.empty() ? ObstacleField() : new_obstacles(problem);
  add_fixed_nodes(problem);
  settle(problem, suspects);
  known_obstacles_ = problem.obstacles();

  Interval band;
  density_ = static_cast<double>(samples) / informed_area(problem, band);
  search(problem, nodes_.size());
}

void SearchTree::keep_useful_nodes(const Problem& problem) {
  if (nodes_.empty()) return;
  std::vector<bool> keep(nodes_.size());
  int room = options_.batch_size * kBatchesKeptWhileBlocked;
  if (cost() != kUnreached) {
    room = options_.batch_size * kBatchesKept;
    for (Index node = start_; node != kNone; node = nodes_[node].parent) keep[node] = true;
  }
  for (std::size_t i = nodes_.size(); i-- > 0;) {
    const Node& node = nodes_[i];
    const bool in_window = node.place.p > problem.start().p && node.place.p <= problem.goal().p;
    const bool lasts = node.kind == Kind::seed || node.kind == Kind::goal ||
                       (node.kind == Kind::sample && in_window && (keep[i] || room-- > 0));
    keep[i] = in_window && lasts && problem.space().contains(node.place);
  }

  std::vector<Index> moved_to(nodes_.size(), kNone);
  std::size_t count = 0;
  for (std::size_t i = 0; i < nodes_.size(); ++i) {
    if (!keep[i]) continue;
    moved_to[i] = static_cast<Index>(count);
    nodes_[count++] = nodes_[i];
  }
  nodes_.resize(count);
  for (Node& node : nodes_) {
    if (node.parent != kNone) node.parent = moved_to[node.parent];
    node.is_banned = false;
    node.from_start = problem.metric().heuristic(problem.start(), node.place);
  }
}

void SearchTree::add_fixed_nodes(const Problem& problem) {
  const Place start = problem.start();
  const Place goal = problem.goal();
  const auto find_or_add = [&](Place place) {
    const auto found = std::find_if(nodes_.begin(), nodes_.end(),
                                    [place](const Node& node) { return node.place == place; });
    return found != nodes_.end() ? static_cast<Index>(found - nodes_.begin())
                                 : add(problem, place, Kind::seed);
  };

  // Where the window has slid on, the old tree hangs from the new root.
  goal_ = find_or_add(goal);
  for (Node& node : nodes_) {
    if (node.kind != Kind::goal) continue;
    node.kind = Kind::seed;
    if (node.place != goal && problem.is_free(node.place, goal)) node.parent = goal_;
  }
  nodes_[goal_].kind = Kind::goal;
  nodes_[goal_].parent = kNone;

  for (auto seed = std::llround(std::floor(start.p / kSeedSpacing)) + 1;; ++seed) {
    const double p = static_cast<double>(seed) * kSeedSpacing;
    if (p >= goal.p) break;
    find_or_add({p, 0});
  }
  for (const Wormhole& wormhole : problem.wormholes()) {
    add(problem, wormhole.entry, Kind::wormhole_entry);
    add(problem, wormhole.exit, Kind::wormhole_exit);
  }
  // In a tight place, straight on may be the only way for the robot to leave.
  if (const std::optional<double> slope = problem.space().slope_for(start, problem.start_yaw())) {
    for (const double length : {0.35, 0.7}) {
      const double dp = length / std::sqrt(1 + square(*slope));
      const Place ahead{start.p + dp, start.q + *slope * dp};
      if (ahead.p < goal.p && problem.may_stand_at(ahead)) add(problem, ahead, Kind::sample);
    }
  }
  start_ = add(problem, start, Kind::start);
}

ObstacleField SearchTree::new_obstacles(const Problem& problem) const {
  std::vector<Disc> discs = problem.obstacles().discs();
  std::erase_if(discs, [this](const Disc& disc) {
    bool is_known = false;
    known_obstacles_.for_each_near(disc.centre, kSameObstacle, [&](const Disc& known, std::size_t) {
      is_known |= distance(known.centre, disc.centre) + disc.radius <= known.radius + kSameObstacle;
    });
    return is_known;
  });
  return ObstacleField(std::move(discs));
}

// Cuts the edges that meet a suspect obstacle, and works out every cost anew from the root.
void SearchTree::settle(const Problem& problem, const ObstacleField& suspects) {
  std::vector<Index> from_root(nodes_.size());
  std::iota(from_root.begin(), from_root.end(), 0);
  std::sort(from_root.begin(), from_root.end(),
            [this](Index a, Index b) { return nodes_[a].place.p > nodes_[b].place.p; });
  for (const Index i : from_root) {
    Node& node = nodes_[i];
    node.has_changed = true;
    node.to_goal = i == goal_ ? 0 : kUnreached;
    if (node.parent == kNone) continue;
    const Node& parent = nodes_[node.parent];
    const bool holds =
        parent.to_goal != kUnreached && !node.is_banned &&
        (suspects.discs().empty() || problem.clears(node.place, parent.place, suspects));
    if (holds) {
      node.to_goal = parent.to_goal + edge_cost(problem, i, node.parent);
    } else {
      node.parent = kNone;
    }
  }
}

// Turns between edges, and edges kept from before a repair, are checked in full only once they are
// part of the solution.
bool SearchTree::cut_faulty_solution(const Problem& problem) {
  if (cost() == kUnreached) return false;
  double yaw = problem.start_yaw();
  for (Index i = start_; i != goal_; i = nodes_[i].parent) {
    Node& node = nodes_[i];
    if (is_wormhole(i, node.parent)) continue;
    const Place next = nodes_[node.parent].place;
    if (!is_free(problem, i, node.parent)) {
      node.parent = kNone;
    } else if (!problem.can_turn(node.place, yaw, next)) {
      node.is_banned = true;
    } else {
      yaw = problem.yaw_after(node.place, next);
      continue;
    }
    settle(problem, ObstacleField());
    return true;
  }
  return false;
}

}  // namespace retrace
