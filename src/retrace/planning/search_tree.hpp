#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <vector>

#include "retrace/core/random.hpp"
#include "retrace/planning/problem.hpp"

namespace retrace {

/// Lateral BIT*: batches of informed samples, searched in order of their bound on the solution's
/// cost, with collisions checked only on the edges that reach the front of the queue.
///
/// The tree is rooted at the goal, so most of it outlives the robot's motion and changes near the
/// robot. It is anytime: `solution` may be read after any call.
class SearchTree {
 public:
  SearchTree(const PlannerOptions& options, std::uint64_t seed)
      : options_(options), random_(seed) {}

  /// Takes on a new problem in the same frame. It keeps the branches that still hold, and searches
  /// the samples that it has. Calls to `improve` must pass the same problem.
  void repair(const Problem& problem);
  /// Adds and searches one batch. True where the solution has become cheaper.
  bool improve(const Problem& problem);
  void clear();

  std::optional<Polyline> solution() const;
  /// Infinite with no solution.
  double cost() const { return nodes_.empty() ? kUnreached : nodes_[start_].to_goal; }

 private:
  static constexpr double kUnreached = std::numeric_limits<double>::infinity();
  using Index = std::int32_t;
  static constexpr Index kNone = -1;

  enum class Kind : std::uint8_t { sample, seed, start, goal, wormhole_entry, wormhole_exit };

  struct Node {
    Place place;
    Kind kind = Kind::sample;  ///< A wormhole's exit directly follows its entry
    bool has_changed = true;   ///< Since its edges to the older samples were last considered
    bool is_banned = false;    ///< The body could not make the turn that the solution needed here
    Index parent = kNone;
    double to_goal = kUnreached;  ///< Through the tree
    double from_start = 0;        ///< The heuristic
  };

  struct Neighbour {
    Place place;
    Index node = kNone;
  };

  /// The edge from `child` to `parent`, or with no child, the expansion of `parent`.
  struct Work {
    double bound = 0;
    double to_goal = 0;
    Index parent = kNone;
    Index child = kNone;
  };

  // In search_tree.cpp.
  Index add(const Problem& problem, Place place, Kind kind);
  void add_samples(const Problem& problem);
  void search(const Problem& problem, std::size_t first_new);
  void run_queue(const Problem& problem, std::size_t first_new);
  void expand(const Problem& problem, Index parent);
  void offer(Index parent, Index child, double edge_cost);
  bool is_free(const Problem& problem, Index child, Index parent) const;
  bool is_wormhole(Index child, Index parent) const;
  double edge_cost(const Problem& problem, Index child, Index parent) const;
  double informed_area(const Problem& problem, Interval& band) const;

  // In search_tree_repair.cpp.
  void keep_useful_nodes(const Problem& problem);
  void add_fixed_nodes(const Problem& problem);
  ObstacleField new_obstacles(const Problem& problem) const;
  void settle(const Problem& problem, const ObstacleField& suspects);
  bool cut_faulty_solution(const Problem& problem);

  PlannerOptions options_;
  Random random_;
  std::vector<Node> nodes_;
  Index start_ = kNone;
  Index goal_ = kNone;
  double density_ = 0;  ///< Samples drawn to each square metre of the informed set
  double radius_ = 0;
  ObstacleField known_obstacles_;

  std::vector<Neighbour> by_p_;
  std::vector<Neighbour> new_by_p_;
  std::vector<Work> queue_;
};

}  // namespace retrace
