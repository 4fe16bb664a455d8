#include "retrace/links/ros2/tools/rehearsal.hpp"

#include "retrace/links/ros2/wire/commands.hpp"

namespace retrace::ros2 {

Rehearsal::Rehearsal(Node& node, const Options& options, const RehearsalOptions& rehearsal,
                     const Robot& robot, bool has_cloud, const Notify& notify)
    : options_(rehearsal),
      is_simulated_(options.sim_time),
      wall_(node, Options{}),
      robot_(node, options, robot, has_cloud, notify) {}

Command Rehearsal::play(Observation observation) {
  constexpr double kTick = 0.01;
  constexpr double kPatience = 10;
  const double period = options_.period;
  t_ = is_simulated_ ? t_ + period : wall_.stamp();
  observation.t = t_;
  robot_.publish(observation);

  // A period that began late is shortened a little, but time never races to catch up.
  period_began_ = std::max(period_began_, steady_seconds() - kTick);
  const bool waits = is_in_step_ && observation.has_frame();
  double elapsed = 0;
  while (elapsed < (waits ? kPatience : period) && !is_interrupted()) {
    robot_.listen(waits ? kTick : std::min(kTick, period - elapsed));
    elapsed = steady_seconds() - period_began_;
    const double t = is_in_step_ ? t_ : t_ + std::min(elapsed, period);
    take_command(t);
    if (options_.is_lockstep && is_answered()) break;
    if (!is_in_step_ && elapsed < period) robot_.publish_clock(t);
  }
  period_began_ += std::min(elapsed, period);
  if (observation.has_frame()) is_in_step_ = options_.is_lockstep && is_answered();
  is_attended_ |= is_answered() || !is_zero(command_);

  const double silence = t_ + period - commanded_at_;
  if (options_.base_timeout > 0 && silence > options_.base_timeout) command_ = {};
  Command obeyed = command_;
  const auto answer = robot_.answer();
  obeyed.state = answer ? answer->state : DriveState::driving;
  return obeyed;
}

bool Rehearsal::is_answered() const {
  const auto answer = robot_.answer();
  return answer && std::abs(answer->t - t_) < options_.period / 2;
}

void Rehearsal::take_command(double t) {
  if (const std::optional<Command> command = robot_.take_command()) {
    command_ = *command;
    commanded_at_ = t;
  }
}

}  // namespace retrace::ros2
