#include "retrace/links/ros2/inputs/switches.hpp"

#include <set>
#include <utility>

#include "retrace/formats/ros/decode.hpp"
#include "retrace/links/ros2/wire/names.hpp"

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

Switches::Switches(Node& node, const Options& options, bool needs_deadman, Notify notify)
    :  // Never latched, since a switch that was held long ago is not held now.
      deadman_(node.subscribe(options.topics.deadman, ros::kBool, {Delivery::best_effort})),
      needs_deadman_(needs_deadman),
      notify_(std::move(notify)) {
  for (const std::string& topic : emergency_stop_topics(options)) {
    emergency_stops_.push_back(node.subscribe(topic, ros::kBool, kSwitchQos));
  }
}

void Switches::wake(Waiter& waiter) {
  for (const auto& stop : emergency_stops_) waiter.watch(*stop);
  waiter.watch(*deadman_);
}

bool Switches::hold_robot() {
  const std::lock_guard lock(mutex_);
  read();
  return is_emergency() || (needs_deadman_ && !is_deadman_held_);
}

void Switches::complete(Observation& observation) {
  std::unique_lock lock(mutex_);
  read();
  if (is_emergency() || was_emergency_) observation.emergency_stop = is_emergency();
  was_emergency_ = is_emergency();
  observation.deadman = std::exchange(deadman_news_, std::nullopt);
  if (!std::exchange(has_missed_a_word_, false)) return;
  lock.unlock();
  notify_("a publisher of the emergency stop came and went unheard, which counts as a stop");
}

void Switches::read() {
  for (const auto& stop : emergency_stops_) {
    const std::vector<std::uint64_t> visitors = stop->take_visitors();
    std::set<std::uint64_t> heard;
    for (const std::uint64_t visitor : visitors) {
      if (last_words_.contains(visitor)) heard.insert(visitor);
    }
    for (const Message& message : stop->take()) {
      hear_emergency_stop(message.publisher, word_of(message, true));
      heard.insert(message.publisher);
    }
    for (const std::uint64_t visitor : visitors) {
      if (heard.contains(visitor)) continue;
      hear_emergency_stop(visitor, true);
      has_missed_a_word_ = true;
    }
  }
  for (const Message& message : deadman_->take()) {
    is_deadman_held_ = word_of(message, false);
    deadman_news_ = is_deadman_held_;
  }
}

void Switches::hear_emergency_stop(std::uint64_t publisher, bool is_engaged) {
  const auto earlier = last_words_.find(publisher);
  if (!is_engaged && (earlier == last_words_.end() || earlier->second)) {
    std::erase_if(last_words_, [this](const auto& word) { return !is_present(word.first); });
  }
  last_words_[publisher] = is_engaged;
}

bool Switches::is_present(std::uint64_t publisher) const {
  return std::ranges::any_of(emergency_stops_,
                             [publisher](const auto& stop) { return stop->is_present(publisher); });
}

bool Switches::is_emergency() const {
  return std::any_of(last_words_.begin(), last_words_.end(),
                     [](const auto& word) { return word.second; });
}

}  // namespace retrace::ros2
