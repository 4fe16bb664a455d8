#pragma once

#include "retrace/planning/search_tree.hpp"

namespace retrace {

struct Plan {
  Path path;             ///< From the robot's progress to the window's end; never empty
  bool is_route = true;  ///< The path is the route itself, exactly
  /// Where no way through was found, the p at which to wait, short of the obstacle.
  std::optional<double> wait_at;
};

/// Plans in a window that slides along with the robot, and keeps what it can from step to step.
class Planner {
 public:
  Planner(const Robot& robot, double margin, const PlannerOptions& options, std::uint64_t seed);

  /// `progress` is the robot's p along the last plan's path.
  const Plan& update(const Frame& frame, double progress, const Pose2& pose,
                     const ObstacleField& obstacles);
  /// Forgets the last plan, for a robot that has left it.
  void reset();

 private:
  struct Situation {
    const Frame& frame;
    const ObstacleField& obstacles;
    Margin margin;
    double progress;
    double reach;  ///< The end of the window
  };

  Path path_ahead(const Situation& situation) const;
  std::optional<double> contact_on(const Path& path, const Situation& situation) const;
  Query query_for(const Situation& situation, const PathPoint& here, const Pose2& pose) const;
  double open_place_from(double p, double step, const Situation& situation) const;
  void replan(const Situation& situation, Query query, std::optional<double> contact);
  std::optional<Polyline> search(SearchTree& tree, const Problem& problem) const;
  std::optional<Polyline> mend_detour(const Problem& problem) const;
  bool is_in_wormhole(double p) const;

  Robot robot_;
  double margin_;
  PlannerOptions options_;
  SearchTree tree_;
  SearchTree near_tree_;  ///< Passes the first obstacle where no way is found past them all
  Polyline detour_;
  Path detour_path_;
  int steps_since_search_ = 0;
  Plan plan_;
};

/// The first p from `from` on, in steps of `step` and up to `limit`, round which the route is free
/// for long enough that a detour can rejoin it there.
double next_open_place(const Frame& frame, double from, double step, double limit,
                       const Footprint& body, const ObstacleField& obstacles, const Margin& margin);

}  // namespace retrace
