#include "retrace/links/ros2/outputs/pacer.hpp"

#include "retrace/links/ros2/wire/commands.hpp"

namespace retrace::ros2 {

Pacer::Pacer(Node& node, Clock& clock, Switches& switches, const Options& options,
             const std::string& topic, double lifetime)
    : clock_(clock),
      switches_(switches),
      type_(options.command_type),
      period_(1 / options.rate),
      lifetime_(lifetime),
      publisher_(node.advertise(topic, message_type(type_), {})),
      waiter_(node.make_waiter()) {
  switches_.wake(*waiter_);
  thread_ = std::jthread([this](const std::stop_token& ending) { keep_pace(ending); });
}

Pacer::~Pacer() {
  stop();
  thread_.request_stop();
  thread_.join();
  stop();  // Again, for a base that listens best-effort
  publisher_->flush();
}

void Pacer::drive(const Command& command, double born, const std::string& frame) {
  const std::lock_guard lock(mutex_);
  command_ = command;
  born_ = born;
  frame_ = frame;
  silent_from_ = INFINITY;
  send();
}

void Pacer::stop() {
  const std::lock_guard lock(mutex_);
  command_ = {};
  if (steady_seconds() < silent_from_) send();
}

void Pacer::release() {
  constexpr double kZerosFor = 0.5;
  stop();
  const std::lock_guard lock(mutex_);
  silent_from_ = std::min(silent_from_, steady_seconds() + kZerosFor);
}

void Pacer::keep_pace(const std::stop_token& ending) {
  for (double pause = 0; !ending.stop_requested(); waiter_->wait(pause)) {
    const std::lock_guard lock(mutex_);
    const bool must_brake = switches_.hold_robot() && is_moving_;
    const double now = steady_seconds();
    if (now < silent_from_ && (must_brake || now >= sent_at_ + period_)) send();
    pause = now < silent_from_ ? sent_at_ + period_ - now : period_;
  }
}

void Pacer::send() {
  // Once overruled, a command never comes back; only a newer one moves the robot again.
  if (clock_.since(born_) > lifetime_ || switches_.hold_robot() || FatalSignals::is_pending()) {
    command_ = {};
  }
  sent_at_ = steady_seconds();
  publisher_->publish(encode_command(command_, type_, {clock_.stamp(), frame_}));
  is_moving_ = !is_zero(command_);
}

}  // namespace retrace::ros2
