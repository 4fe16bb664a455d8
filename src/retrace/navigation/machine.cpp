#include "retrace/navigation/machine.hpp"

#include <algorithm>

namespace retrace {

Navigator::Machine::Machine(const Robot& robot, std::shared_ptr<RobotMemory> memory)
    : stated_reaction_time(robot.reaction_time()),
      kept(std::move(memory)),
      learner(robot, kept ? kept->response : std::nullopt),
      actuators(robot) {
  actuators.set_response(learner.response());
}

Tick Navigator::Machine::tick(const Observation& observation, const SteadyClock& clock,
                              double elapsed, bool is_in_command) {
  has_driven = has_driven || (is_in_command && actuators.state().speed != 0);
  learner.observe_wheels(clock.now(), observation, is_in_command);
  const DriveResponse& response = learner.response();
  actuators.advance(elapsed);
  actuators.set_response(response);
  if (observation.velocity) actuators.correct(learner.as_commanded(*observation.velocity));
  return {.t = clock.now(),
          .period = clock.period(),
          .actuators = actuators.state(),
          .response = response,
          .outlook = actuators.outlook(),
          .reaction_time = reaction_time(),
          .expected_turn = learner.expected_turn()};
}

double Navigator::Machine::reaction_time() const {
  const DriveResponse& response = learner.response();
  return std::max(stated_reaction_time, response.delay.value + response.lag.value);
}

void Navigator::Machine::learn(const Estimate& estimate) {
  const bool is_seen =
      estimate.state == Localization::localized || estimate.state == Localization::teaching;
  learner.observe_pose(is_seen ? estimate.T_map_robot : std::nullopt);
  if (kept && has_driven && learner.response().is_settled()) kept->response = learner.response();
}

void Navigator::Machine::send(const Command& command) {
  learner.send(command);
  actuators.send(command);
}

}  // namespace retrace
