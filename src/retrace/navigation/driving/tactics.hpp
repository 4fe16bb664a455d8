#pragma once

#include "retrace/navigation/driving/course.hpp"
#include "retrace/navigation/driving/headway.hpp"
#include "retrace/navigation/driving/retreat.hpp"
#include "retrace/navigation/driving/stages.hpp"
#include "retrace/navigation/driving/states.hpp"
#include "retrace/navigation/driving/surroundings.hpp"
#include "retrace/navigation/options.hpp"
#include "retrace/planning/planner.hpp"
#include "retrace/planning/right_of_way.hpp"

namespace retrace::navigation {

/// The planning stage of driving a route: it keeps a plan round the obstacles, and decides whether
/// to follow it, give way, wait or back up. Its states and their transitions are in states.hpp.
class Tactics {
 public:
  /// The course must outlive it.
  Tactics(Course& course, const Robot& robot, const NavigationOptions& options,
          double cruising_speed);

  /// Puts the robot on the course. Returns whether it drives on as it was, with no change of leg.
  bool place(const Route::Entry& entry, const Tick& tick, const Pose2& pose);
  /// Moves the course's progress to where the robot has come.
  void advance(const Tick& tick, const Pose2& pose);
  /// The ground that moving things are about to need.
  std::vector<Disc> lanes(const Pose2& pose, const std::vector<Mover>& movers) {
    return right_of_way_.lanes(pose, movers);
  }
  Surroundings::Allowance allowance(const Stretch& stretch) const;
  Manoeuvre plan(const Stretch& stretch, const Scene& scene);
  /// The controller has found no way to carry out the last manoeuvre.
  void note_no_motion() { take(DriverEvent::no_motion); }

  DriverState state() const { return state_; }
  /// For how many seconds something that stands has held the robot; zero while it has a way on.
  double blocked_for() const {
    return state_ == DriverState::blocked ? headway_.time_without_progress() : 0;
  }
  /// The plan, or the way back; empty between legs.
  const Path& path() const { return path_; }

 private:
  void take(DriverEvent event) { state_ = after(state_, event); }

  Manoeuvre drive_on(const Stretch& stretch, const Scene& scene);
  void suit_planner_to(const Stretch& stretch);
  std::optional<double> slope_ahead(const Track& leg, const Stretch& stretch, const Scene& scene);
  bool may_keep_last_plan(const Stretch& stretch, const Scene& scene) const;
  Manoeuvre approach_blockage(double wait_at, const Stretch& stretch, const Scene& scene);
  bool is_shut_by_memory(double wait_at, const Scene& scene) const;
  Manoeuvre follow(const Track& track, double s, const Stretch& stretch, const Scene& scene);
  Manoeuvre along(const Track& track, double s) const;

  bool has_finished(const Track& leg, double s, const Stretch& stretch) const;
  Manoeuvre finish_leg(const Track& leg, const Stretch& stretch, const Scene& scene);
  Pose2 residual(const Pose2& pose) const;
  bool misses_end(const Pose2& pose, double leeway = 1) const;
  void arrive(const Pose2& pose);

  std::optional<Path> way_back(const Stretch& stretch, const Scene& scene) const;
  std::optional<Planner> plan_from_end_of(const Path& way, const Scene& scene);
  Manoeuvre start_backing(Path way, const Stretch& stretch, const Scene& scene);
  Manoeuvre back_up(const Stretch& stretch, const Scene& scene);

  Course& course_;
  Robot robot_;
  NavigationOptions options_;
  Planner planner_;
  planning::RightOfWay right_of_way_;
  Retreat retreat_;
  Headway headway_;

  DriverState state_ = DriverState::entering;
  Path path_;
  std::optional<double> planned_at_;  ///< When it was found, if it passes everything
  std::string shortfall_;             ///< Of an arrival
  bool plans_gently_ = false;
  // Up to these there is no room for a wide berth, and what looks like a slope is not one.
  std::optional<double> tight_until_;
  std::optional<double> solid_until_;
  double next_probe_ = 0;
  std::uint64_t probes_ = 1;
};

}  // namespace retrace::navigation
