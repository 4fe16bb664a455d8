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
  /// A publisher has been and gone.
  void visit(const std::string& topic, std::uint64_t publisher) {
    leave(publisher);
    const std::lock_guard lock(mutex_);
    visitors_[topic].push_back(publisher);
  }
  std::vector<ros2::Message> sent(const std::string& topic) {
    const std::lock_guard lock(mutex_);
    return sent_[topic];
  }

  std::unique_ptr<ros2::Node> join(const ros2::Options& options = {}) {
    return std::make_unique<Member>(*this, options);
  }

 private:
  struct Port final : ros2::Publisher, ros2::Subscription {
    Port(FakeNetwork& of, std::string_view name, int most)
        : network(of), topic(name), depth(most) {}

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
    std::vector<std::uint64_t> take_visitors() override {
      const std::lock_guard lock(network.mutex_);
      return std::exchange(network.visitors_[topic], {});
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
    Member(FakeNetwork& of, ros2::Options given) : network(of), options(std::move(given)) {}

    std::unique_ptr<ros2::Publisher> advertise(std::string_view topic, std::string_view /*type*/,
                                               ros2::Qos qos) override {
      return std::make_unique<Port>(network, ros2::resolve(options, topic), qos.depth);
    }
    std::unique_ptr<ros2::Subscription> subscribe(std::string_view topic, std::string_view /*type*/,
                                                  ros2::Qos qos) override {
      return std::make_unique<Port>(network, ros2::resolve(options, topic), qos.depth);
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
    ros2::Options options;
  };

  std::mutex mutex_;
  std::map<std::string, std::string> types_;
  std::set<std::uint64_t> present_;
  std::map<std::string, std::vector<std::uint64_t>> visitors_;
  std::map<std::string, std::vector<ros2::Message>> unread_;
  std::map<std::string, std::vector<ros2::Message>> sent_;
};

}  // namespace retrace::testing
