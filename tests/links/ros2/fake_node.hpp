#pragma once

#include <chrono>
#include <map>
#include <mutex>
#include <set>
#include <thread>
#include <utility>

#include "retrace/formats/ros/encode.hpp"
#include "retrace/links/ros2/wire/clock.hpp"
#include "retrace/links/ros2/wire/names.hpp"

namespace retrace::testing {

/// The rest of a ROS 2 network, in memory. Topics go by their full names.
class FakeNetwork {
 public:
  /// As the publisher of that number.
  void deliver(const std::string& topic, const ros::Encoded& message, std::uint64_t publisher = 1) {
    const std::lock_guard lock(mutex_);
    types_[topic] = message.type;
    present_.insert(publisher);
    unread_[topic].push_back({message.bytes, ros2::steady_seconds(), publisher});
  }
  void leave(std::uint64_t publisher) {
    const std::lock_guard lock(mutex_);
    present_.erase(publisher);
  }
  std::vector<ros2::Message> sent(const std::string& topic) {
    const std::lock_guard lock(mutex_);
    return sent_[topic];
  }

  std::unique_ptr<ros2::Node> join() { return std::make_unique<Member>(*this); }

 private:
  struct Port final : ros2::Publisher, ros2::Subscription {
    Port(FakeNetwork& of, std::string_view name, int most)
        : network(of), topic(ros2::resolve({}, name)), depth(most) {}

    void publish(std::string_view bytes) override {
      const std::lock_guard lock(network.mutex_);
      network.sent_[topic].push_back({.bytes = std::string(bytes)});
    }
    bool has_listeners() const override { return true; }
    void flush() override {}
    std::vector<ros2::Message> take() override {
      const std::lock_guard lock(network.mutex_);
      const std::vector<ros2::Message> all = std::exchange(network.unread_[topic], {});
      return {all.end() - std::min<long>(depth, std::ssize(all)), all.end()};
    }
    bool is_present(std::uint64_t publisher) const override {
      const std::lock_guard lock(network.mutex_);
      return network.present_.contains(publisher);
    }

    FakeNetwork& network;
    std::string topic;
    int depth;
  };

  struct Dozer final : ros2::Waiter {
    void watch(ros2::Subscription& /*subscription*/) override {}
    void wait(double /*seconds*/) override {
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
  };

  struct Member final : ros2::Node {
    explicit Member(FakeNetwork& of) : network(of) {}

    std::unique_ptr<ros2::Publisher> advertise(std::string_view topic, std::string_view /*type*/,
                                               ros2::Qos qos) override {
      return std::make_unique<Port>(network, topic, qos.depth);
    }
    std::unique_ptr<ros2::Subscription> subscribe(std::string_view topic, std::string_view /*type*/,
                                                  ros2::Qos qos) override {
      return std::make_unique<Port>(network, topic, qos.depth);
    }
    std::unique_ptr<ros2::Waiter> make_waiter() override { return std::make_unique<Dozer>(); }
    std::vector<ros2::Endpoint> endpoints() const override {
      const std::lock_guard lock(network.mutex_);
      std::vector<ros2::Endpoint> found;
      found.reserve(network.types_.size());
      for (const auto& [topic, type] : network.types_) found.push_back({topic, type, true});
      return found;
    }

    FakeNetwork& network;
  };

  std::mutex mutex_;
  std::map<std::string, std::string> types_;
  std::set<std::uint64_t> present_;
  std::map<std::string, std::vector<ros2::Message>> unread_;
  std::map<std::string, std::vector<ros2::Message>> sent_;
};

}  // namespace retrace::testing
