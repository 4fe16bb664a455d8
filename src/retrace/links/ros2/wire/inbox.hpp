#pragma once

#include "retrace/formats/notify.hpp"
#include "retrace/links/ros2/wire/names.hpp"
#include "retrace/links/ros2/wire/node.hpp"

namespace retrace::ros2 {

/// A subscription that passes over the messages which cannot be used, and says so once.
class Inbox {
 public:
  Inbox(Node& node, const Options& options, std::string_view topic, std::string_view type, Qos qos,
        Notify notify)
      : topic_(resolve(options, topic)),
        subscription_(node.subscribe(topic, type, qos)),
        notify_(std::move(notify)) {}

  /// Calls `use` with each new message. It may throw InputError.
  template <typename Use>
  void read(const Use& use) {
    for (const Message& message : subscription_->take()) {
      try {
        use(message);
      } catch (const InputError& error) {
        if (notify_) notify_(topic_ + " has messages that cannot be used: " + error.what());
        notify_ = nullptr;
      }
    }
  }

  const std::string& topic() const { return topic_; }
  Subscription& subscription() { return *subscription_; }

 private:
  std::string topic_;
  std::unique_ptr<Subscription> subscription_;
  Notify notify_;
};

}  // namespace retrace::ros2
