#include "retrace/links/ros2/inputs/tf_input.hpp"

#include <utility>

#include "retrace/formats/limits.hpp"
#include "retrace/formats/ros/decode.hpp"

namespace retrace::ros2 {
namespace {

/// Enough for what arrives during the longest step.
constexpr int kTransformsHeld = 1000;

/// None where there is no namespace, or the user has said where the topic is.
std::string in_namespace(const Options& options, const std::string& name) {
  const bool is_remapped = resolve(options, '/' + name) != '/' + name;
  return namespace_of(options).empty() || is_remapped ? std::string(kNoTopic) : name;
}

}  // namespace

TfInput::Topic::Topic(Node& node, const Options& options, const std::string& name,
                      Delivery delivery, const Notify& notify)
    : global(node, options, '/' + name, ros::kTransforms, {delivery, kTransformsHeld}, notify),
      own(node, options, in_namespace(options, name), ros::kTransforms, {delivery, kTransformsHeld},
          notify) {}

TfInput::TfInput(Node& node, Clock& clock, const Options& options, const Notify& notify)
    : clock_(clock),
      fixed_(node, options, "tf_static", Delivery::latched, notify),
      moving_(node, options, "tf", Delivery::best_effort, notify) {}

void TfInput::read() {
  read(fixed_);
  read(moving_);
}

void TfInput::read(Topic& topic) {
  const bool is_static = &topic == &fixed_;
  const auto add = [&](const Message& message) {
    for (ros::Transform& transform : ros::decode_transforms(message.wire())) {
      transform.header.stamp = clock_.borrowed_stamp(transform.header.stamp);
      frames_.add(transform, is_static);
      if (is_static && statics_.size() < limits::kBagTopics)
        statics_[transform.child_frame] = transform;
    }
  };
  topic.own.read([&](const Message& message) {
    if (!std::exchange(topic.is_own, true)) {
      frames_ = {};
      if (is_static) statics_.clear();
      for (const auto& [child, transform] : statics_) frames_.add(transform, true);
    }
    add(message);
  });
  topic.global.read([&](const Message& message) {
    if (!topic.is_own) add(message);
  });
}

}  // namespace retrace::ros2
