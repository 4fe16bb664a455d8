#include "retrace/planning/search_tree.hpp"

#include <algorithm>

namespace retrace {
namespace {

/// Longer than the step between the seeds on the route, which must stay connected.
constexpr double kLeastRadius = 0.75;
constexpr double kFewSamples = 5;
constexpr double kLeastGain = 1e-9;

constexpr auto kLater = [](const auto& a, const auto& b) {
  if (a.bound != b.bound) return a.bound > b.bound;
  return a.to_goal < b.to_goal;  // Among equals, the one nearest to the start goes first
};

}  // namespace

void SearchTree::clear() {
  nodes_.clear();
  known_obstacles_ = {};
}

bool SearchTree::improve(const Problem& problem) {
  const double before = cost();
  if (before <= problem.metric().heuristic(problem.start(), problem.goal()) + kLeastGain) {
    return false;
  }
  const std::size_t first_new = nodes_.size();
  add_samples(problem);
  search(problem, first_new);
  return cost() < before;
}

std::optional<Polyline> SearchTree::solution() const {
  if (cost() == kUnreached) return std::nullopt;
  Polyline polyline{{nodes_[start_].place}};
  for (Index node = start_; node != goal_; node = nodes_[node].parent) {
    const Index parent = nodes_[node].parent;
    polyline.push_back({nodes_[parent].place, is_wormhole(node, parent)});
  }
  return polyline;
}

SearchTree::Index SearchTree::add(const Problem& problem, Place place, Kind kind) {
  nodes_.push_back({.place = place,
                    .kind = kind,
                    .from_start = problem.metric().heuristic(problem.start(), place)});
  return static_cast<Index>(nodes_.size() - 1);
}

double SearchTree::informed_area(const Problem& problem, Interval& band) const {
  band = problem.space().extent();
  if (cost() != kUnreached) {
    const Interval informed =
        problem.metric().informed_band(problem.start(), problem.goal(), cost());
    band = {std::max(band.least, informed.least), std::min(band.most, informed.most)};
  }
  return std::max((problem.goal().p - problem.start().p) * (band.most - band.least), 1e-6);
}

void SearchTree::add_samples(const Problem& problem) {
  Interval band;
  density_ += options_.batch_size / informed_area(problem, band);
  Place place;
  for (int i = 0; i < options_.batch_size; ++i) {
    // A body fits through a narrow gap only when it is lined up, so every third sample lies beside
    // the one before, parallel to the route. Each alone is still uniform.
    const double length = problem.goal().p - problem.start().p;
    if (i % 3 == 2) {
      place.p = problem.start().p +
                std::fmod(place.p - problem.start().p + random_.uniform(0.3, 1) * radius_, length);
    } else {
      place.p = problem.start().p + random_.uniform(0, length);
      place.q = random_.uniform(band.least, band.most);
    }
    if (problem.may_stand_at(place)) add(problem, place, Kind::sample);
  }
}

void SearchTree::search(const Problem& problem, std::size_t first_new) {
  Interval band;
  const double samples = density_ * informed_area(problem, band);
  // With hardly any samples there is only the route to find, and its seeds are close together.
  radius_ = kLeastRadius;
  if (samples > kFewSamples) {
    radius_ = std::max(
        radius_, 2 * options_.rewire_factor * std::sqrt(1.5 / kPi * std::log(samples) / density_));
  }
  run_queue(problem, first_new);
  while (cut_faulty_solution(problem)) run_queue(problem, nodes_.size());
}

void SearchTree::run_queue(const Problem& problem, std::size_t first_new) {
  by_p_.clear();
  new_by_p_.clear();
  queue_.clear();
  for (Index i = 0; i < static_cast<Index>(nodes_.size()); ++i) {
    const Node& node = nodes_[i];
    // Nodes outside the informed set sit this search out; a repair may need them again.
    const double bound = node.from_start + problem.metric().heuristic(node.place, problem.goal());
    if (node.is_banned || (bound >= cost() && i != start_)) continue;
    by_p_.push_back({node.place, i});
    if (node.to_goal + node.from_start < cost()) {
      queue_.push_back(
          {.bound = node.to_goal + node.from_start, .to_goal = node.to_goal, .parent = i});
    }
  }
  std::sort(by_p_.begin(), by_p_.end(), [](const Neighbour& a, const Neighbour& b) {
    return a.place.p != b.place.p ? a.place.p < b.place.p : a.node < b.node;
  });
  for (const Neighbour& neighbour : by_p_) {
    if (neighbour.node >= static_cast<Index>(first_new)) new_by_p_.push_back(neighbour);
  }
  std::make_heap(queue_.begin(), queue_.end(), kLater);

  while (!queue_.empty() && queue_.front().bound < cost() - kLeastGain) {
    std::pop_heap(queue_.begin(), queue_.end(), kLater);
    const Work work = queue_.back();
    queue_.pop_back();
    if (work.child == kNone) {
      if (work.to_goal == nodes_[work.parent].to_goal) expand(problem, work.parent);
      continue;
    }
    Node& child = nodes_[work.child];
    if (work.to_goal >= child.to_goal - kLeastGain) continue;
    if (child.parent != work.parent && !is_free(problem, work.child, work.parent)) continue;
    child.parent = work.parent;
    child.to_goal = work.to_goal;
    child.has_changed = true;
    expand(problem, work.child);
  }
}

void SearchTree::expand(const Problem& problem, Index parent) {
  Node& node = nodes_[parent];
  const std::vector<Neighbour>& candidates = node.has_changed ? by_p_ : new_by_p_;
  node.has_changed = false;
  auto near = std::partition_point(
      candidates.begin(), candidates.end(),
      [&](const Neighbour& other) { return other.place.p < node.place.p - radius_; });
  for (; near != candidates.end() && near->place.p < node.place.p; ++near) {
    const Place place = near->place;
    if (square(place.p - node.place.p) + square(place.q - node.place.q) > square(radius_)) continue;
    if (!problem.allows(place, node.place) || is_wormhole(near->node, parent)) continue;
    offer(parent, near->node, problem.metric().edge(place, node.place));
  }
  if (node.kind == Kind::wormhole_exit && !nodes_[parent - 1].is_banned) {
    offer(parent, parent - 1, edge_cost(problem, parent - 1, parent));
  }
}

void SearchTree::offer(Index parent, Index child, double edge_cost) {
  const double to_goal = nodes_[parent].to_goal + edge_cost;
  const double bound = to_goal + nodes_[child].from_start;
  if (to_goal >= nodes_[child].to_goal - kLeastGain || bound >= cost()) return;
  queue_.push_back({.bound = bound, .to_goal = to_goal, .parent = parent, .child = child});
  std::push_heap(queue_.begin(), queue_.end(), kLater);
}

bool SearchTree::is_wormhole(Index child, Index parent) const {
  return parent == child + 1 && nodes_[child].kind == Kind::wormhole_entry;
}

bool SearchTree::is_free(const Problem& problem, Index child, Index parent) const {
  const Place a = nodes_[child].place;
  const Place b = nodes_[parent].place;
  if (is_wormhole(child, parent)) return problem.is_free(Wormhole{a, b});
  return problem.is_free(a, b) && (child != start_ || problem.can_turn(a, problem.start_yaw(), b));
}

double SearchTree::edge_cost(const Problem& problem, Index child, Index parent) const {
  const Place a = nodes_[child].place;
  const Place b = nodes_[parent].place;
  return is_wormhole(child, parent) ? problem.cost(Wormhole{a, b}) : problem.metric().edge(a, b);
}

}  // namespace retrace
