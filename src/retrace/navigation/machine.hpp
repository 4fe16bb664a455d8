#pragma once

#include "retrace/control/learning/learner.hpp"
#include "retrace/navigation/navigator.hpp"

namespace retrace {

/// The navigator's model of the robot: what its actuators are doing, and how they answer.
struct Navigator::Machine {
  Machine(const Robot& robot, std::shared_ptr<RobotMemory> memory);

  /// Brings the model up to an observation. Unless `is_in_command`, someone else is driving.
  Tick tick(const Observation& observation, const SteadyClock& clock, double elapsed,
            bool is_in_command);
  /// Learns from where the step has found the robot.
  void learn(const Estimate& estimate);
  void send(const Command& command);
  /// As `Tick::reaction_time`.
  double reaction_time() const;

  double stated_reaction_time;
  bool has_driven = false;
  std::shared_ptr<RobotMemory> kept;
  control::ResponseLearner learner;
  ActuatorModel actuators;
};

}  // namespace retrace
