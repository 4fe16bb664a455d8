#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "retrace/formats/ros/wire.hpp"
#include "retrace/links/ros2/wire/options.hpp"

// ROS 2's topics, as bytes. Only the transports know how they travel.

namespace retrace::ros2 {

/// Within this many seconds, nodes that are running have found each other.
inline constexpr double kDiscoveryTime = 3;

enum class Delivery {
  best_effort,  ///< As a subscription, it hears every publisher
  reliable,
  latched,  ///< Reliable, and late joiners get the last messages
  any       ///< For a subscription: the best that each publisher offers
};

struct Qos {
  Delivery delivery = Delivery::reliable;
  int depth = 1;  ///< Older messages make way for new ones
};

struct Message {
  std::string bytes;
  double arrival = 0;  ///< By `steady_seconds`
  std::uint64_t publisher = 0;

  ros::WireReader wire() const { return {bytes, ros::Encoding::cdr}; }
};

/// Somebody else's publisher or subscription.
struct Endpoint {
  std::string topic;
  std::string type;
  bool publishes = false;
  bool is_reliable = false;
  bool is_latched = false;
  bool has_timing = false;  ///< It names a deadline or a lease
};

class Publisher {
 public:
  virtual ~Publisher() = default;

  /// Never blocks or fails: what cannot be sent is lost.
  virtual void publish(std::string_view bytes) = 0;
  virtual bool has_listeners() const = 0;
  /// Waits a short while for reliable listeners to confirm what was sent.
  virtual void flush() = 0;
};

class Subscription {
 public:
  virtual ~Subscription() = default;

  /// What has arrived since the last call, oldest first.
  virtual std::vector<Message> take() = 0;
  virtual bool is_present(std::uint64_t publisher) const = 0;
  /// The publishers that have left since the last call, within `kDiscoveryTime` of being found.
  virtual std::vector<std::uint64_t> take_visitors() = 0;
};

class Waiter {
 public:
  virtual ~Waiter() = default;

  /// `subscription` is of the same node.
  virtual void watch(Subscription& subscription) = 0;
  /// Returns once a watched subscription has a message, or the time is up.
  virtual void wait(double seconds) = 0;
};

/// A member of a ROS 2 network, which does not hear itself. It must outlive what it makes. Topics
/// are named as in `resolve`, and types as in "std_msgs/msg/Bool".
class Node {
 public:
  virtual ~Node() = default;

  virtual std::unique_ptr<Publisher> advertise(std::string_view topic, std::string_view type,
                                               Qos qos) = 0;
  virtual std::unique_ptr<Subscription> subscribe(std::string_view topic, std::string_view type,
                                                  Qos qos) = 0;
  virtual std::unique_ptr<Waiter> make_waiter() = 0;
  virtual std::vector<Endpoint> endpoints() const = 0;
};

/// Throws InputError for bad options or a program built without the transport, and JobError where
/// the network cannot be joined. A process can have one node in a domain.
std::unique_ptr<Node> open_node(const Options& options, const std::string& name);

}  // namespace retrace::ros2
