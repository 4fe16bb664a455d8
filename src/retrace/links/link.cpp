#include "retrace/links/link.hpp"

namespace retrace::links {

Command answer(Navigator& navigator, const LinkInput& input) {
  if (input.fault.empty()) return navigator.step(input.observation);
  // The rest of the input is lost, but the emergency stop must hold beyond it.
  if (const std::optional<bool> is_engaged = input.observation.emergency_stop) {
    navigator.step({.t = NAN, .emergency_stop = is_engaged});
  }
  return navigator.reject(input.fault);
}

LinkEnd serve(Link& link, Navigator& navigator, const OnStep& on_step, bool ends_at_arrival) {
  while (const std::optional<LinkInput> input = link.receive()) {
    const Command command = answer(navigator, *input);
    link.send(command, navigator.status());
    if (!input->fault.empty()) continue;
    link.show(input->observation, navigator.status());
    if (on_step) on_step(input->observation, command);
    if (ends_at_arrival && command.state == DriveState::arrived) break;
  }
  return link.end();
}

}  // namespace retrace::links
