#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "retrace/control/mpc_solver.hpp"
#include "retrace/control/speed_scheduler.hpp"
#include "retrace/obstacles/obstacle_field.hpp"

namespace retrace {

/// For a robot with dead time, the pose and the actuators are those of `ActuatorModel::outlook`.
struct ControlRequest {
  const Track& track;
  const ObstacleField& obstacles;
  Pose2 pose;
  double s = 0;  ///< The robot's place on the track
  Actuators actuators;
  double period = 0.1;  ///< For how long the command will hold
  double cruising_speed = 1;
  double route_end = 1e18;         ///< p
  double obstacle_distance = 1e9;  ///< To the nearest new obstacle
  double turn_gain = 1;
  /// Within the corridor, aim for the plan and not the route: that frees a robot which has wedged a
  /// corner against an obstacle by hugging it.
  bool keeps_to_plan = false;
  /// In place of the robot file's, and of `turn_gain`. No stopping distance gets shorter for it.
  std::optional<DriveResponse> response;
  /// What the ground will do to the robot, by p; may be empty.
  std::function<GroundDrift(double p)> drift;
  TurnSlide slide;  ///< Beyond that
};

struct Control {
  Command command;  ///< A stop with its reason, where no safe motion was found
  double scheduled_speed = 0;
};

/// Model-predictive control along one leg of a plan, to rest at its end.
class Controller {
 public:
  Controller(const Robot& robot, double margin, const ControllerOptions& options);

  Control step(const ControlRequest& given);
  /// Forgets the warm start.
  void reset() { guess_.clear(); }
  /// Whether the last step found a motion, and there has been no reset since.
  bool is_under_way() const { return !guess_.empty(); }

  /// The last problem, the inputs that the solver started from, and what it found.
  const MpcProblem& problem() const { return problem_; }
  const std::vector<MpcInput>& start() const { return start_; }
  const MpcSolution& solution() const { return solution_; }

 private:
  ControlRequest in_true_units(ControlRequest request);
  Command first_command(const ControlRequest& request) const;
  std::vector<MpcStage> stages_for(const ControlRequest& request, const SpeedProfile& profile,
                                   MpcMode mode) const;
  void set_dynamics(const ControlRequest& request);
  std::vector<MpcInput> follow_plan(const ControlRequest& request, const SpeedProfile& profile);
  void constrain(const ControlRequest& request, const std::vector<MpcState>& near);
  void solve_within_corridor(const ControlRequest& request, const SpeedProfile& profile);
  bool is_safe(const ControlRequest& request) const;
  void shift_guess(double seconds);

  std::unique_ptr<Robot> robot_;  ///< The problem points into it, also after a move
  std::unique_ptr<Vehicle> vehicle_;
  double margin_;
  ControllerOptions options_;
  DriveResponse response_;
  double braking_lag_ = 0;  ///< From the start of a stop's effect, for the room that it needs, s
  MpcProblem problem_;
  std::vector<MpcInput> guess_;
  std::vector<MpcInput> start_;
  MpcSolution solution_;
};

}  // namespace retrace
