#include "retrace/links/ros2/inputs/switches.hpp"

#include <utility>

#include "retrace/formats/ros/decode.hpp"

namespace retrace::ros2 {
namespace {

constexpr Qos kSwitchQos{Delivery::any, 100};

bool word_of(const Message& message, bool if_unreadable) {
  try {
    return ros::decode_bool(message.wire());
  } catch (const InputError&) {
    return if_unreadable;
  }
}

}  // namespace

Switches::Switches(Node& node, const Options& options, bool needs_deadman)
    : emergency_stop_(node.subscribe(options.topics.emergency_stop, ros::kBool, kSwitchQos)),
      // Never latched, since a switch that was held long ago is not held now.
      deadman_(node.subscribe(options.topics.deadman, ros::kBool, {Delivery::best_effort})),
      needs_deadman_(needs_deadman) {}

void Switches::wake(Waiter& waiter) {
  waiter.watch(*emergency_stop_);
  waiter.watch(*deadman_);
}

bool Switches::hold_robot() {
  const std::lock_guard lock(mutex_);
  read();
  return is_emergency() || (needs_deadman_ && !is_deadman_held_);
}

void Switches::complete(Observation& observation) {
  const std::lock_guard lock(mutex_);
  read();
  if (is_emergency() || was_emergency_) observation.emergency_stop = is_emergency();
  was_emergency_ = is_emergency();
  observation.deadman = std::exchange(deadman_news_, std::nullopt);
}

void Switches::read() {
  for (const Message& message : emergency_stop_->take()) {
    hear_emergency_stop(message.publisher, word_of(message, true));
  }
  for (const Message& message : deadman_->take()) {
    is_deadman_held_ = word_of(message, false);
    deadman_news_ = is_deadman_held_;
  }
}

void Switches::hear_emergency_stop(std::uint64_t publisher, bool is_engaged) {
  const auto earlier = last_words_.find(publisher);
  if (!is_engaged && (earlier == last_words_.end() || earlier->second)) {
    std::erase_if(last_words_,
                  [this](const auto& word) { return !emergency_stop_->is_present(word.first); });
  }
  last_words_[publisher] = is_engaged;
}

bool Switches::is_emergency() const {
  return std::any_of(last_words_.begin(), last_words_.end(),
                     [](const auto& word) { return word.second; });
}

}  // namespace retrace::ros2
