#include "retrace/navigation/navigator.hpp"

#include <algorithm>

namespace retrace {

Navigator::Navigator(std::unique_ptr<Behaviour> behaviour, const Robot& /*robot*/,
                     const NavigationOptions& /*options*/)
    : behaviour_(std::move(behaviour)) {}

Command Navigator::step(const Observation& observation) {
  t_ = std::max(t_, observation.t);
  Command command = behaviour_->step(observation, {.t = t_}, status_).command;
  command.t = observation.t;
  return command;
}

Command Navigator::reject(std::string reason) {
  return {.t = t_, .state = DriveState::stopped, .reason = std::move(reason)};
}

}  // namespace retrace
