#pragma once

#include <span>
#include <string>

#include "retrace/navigation/goto_options.hpp"
#include "retrace/navigation/routeless/routeless.hpp"
#include "retrace/navigation/routeless/world.hpp"
#include "retrace/reactive/pose_search.hpp"

namespace retrace::navigation {

struct GotoStart {
  Pose2 pose;
  double speed = 0;  ///< Exactly zero for a robot at rest, which can afford a longer search
  double curvature = 0;
  bool must_back_up = false;
};

struct GotoPlan {
  Path path;                    ///< Empty where the robot has nowhere to go
  std::string trouble;          ///< Why it is empty
  bool is_worth_retry = false;  ///< Another plan, made at once and at rest, may do better
};

/// Plans the next few seconds of a drive through waypoints. The grid takes the robot for a disc as
/// wide as it is, so it may choose a passage that the real body cannot take. Such places are found
/// by the search over poses, and closed on the grid.
class GotoPlanner {
 public:
  GotoPlanner(const Robot& robot, const Pace& pace, const GotoOptions& options);

  GotoPlan plan(const GotoWorld& world, const GotoStart& start, std::span<const Vec2> waypoints);

  /// Keeps later plans out of a place, until no way is left or `reopen` is called.
  void close(Vec2 place) { closed_.push_back({place, radius_}); }
  void reopen() { closed_.clear(); }

  double horizon() const { return horizon_; }

 private:
  GotoPlan give_up_passage(Path path, reactive::CostToGo& cost_to_go, bool is_at_rest);

  Robot robot_;
  GotoOptions options_;
  reactive::Strokes strokes_;
  double margin_;
  double radius_;
  double horizon_;
  std::vector<Disc> closed_;
};

}  // namespace retrace::navigation
