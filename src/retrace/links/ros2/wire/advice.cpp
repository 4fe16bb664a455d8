#include "retrace/links/ros2/wire/advice.hpp"

#include <fmt/core.h>

#include <set>

#include "retrace/formats/ros/decode.hpp"
#include "retrace/formats/ros/motion.hpp"
#include "retrace/formats/text/words.hpp"
#include "retrace/links/ros2/wire/commands.hpp"
#include "retrace/links/ros2/wire/names.hpp"
#include "retrace/links/ros2/wire/network.hpp"

namespace retrace::ros2 {
namespace {

bool is_lidar(std::string_view type) { return ros::is_sweep(ros::type_named(type)); }

std::string whereabouts(const Options& options) {
  const Transport transport = transport_of(options);
  if (transport == Transport::zenoh) return "through the Zenoh router at " + options.router;
  const std::string servers = discovery_servers_of(options);
  if (transport == Transport::fast_dds && !servers.empty())
    return "through the Discovery Server at " + formats::printable(servers);
  if (!options.interface.empty()) return "on " + options.interface;
  return "on loopback; ros2.interface reaches other hosts, and nodes that use Cyclone, Zenoh or a "
         "Discovery Server need the settings in the manual's ros2.md";
}

template <typename Test>
std::string topics_where(std::span<const Endpoint> endpoints, const Test& test) {
  std::set<std::string> topics;
  for (const Endpoint& endpoint : endpoints) {
    if (test(endpoint)) topics.insert(endpoint.topic);
  }
  return formats::joined({topics.begin(), topics.end()}, ", ");
}

}  // namespace

std::string published_type(std::span<const Endpoint> endpoints, std::string_view topic) {
  for (const Endpoint& endpoint : endpoints) {
    if (endpoint.publishes && endpoint.topic == topic) return endpoint.type;
  }
  return "";
}

std::optional<CommandType> command_type_of(std::string_view type) {
  using enum CommandType;
  for (const CommandType candidate : {twist, twist_stamped, ackermann}) {
    if (type == message_type(candidate)) return candidate;
  }
  return std::nullopt;
}

std::optional<std::string> lidar_advice(std::span<const Endpoint> endpoints,
                                        const Options& options) {
  if (options.topics.left != kNoTopic && !endpoints.empty()) return std::nullopt;
  const std::string topic = resolve(options, options.topics.scan);
  const std::string type = published_type(endpoints, topic);
  if (is_lidar(type)) return std::nullopt;
  if (endpoints.empty()) {
    return fmt::format("no ROS 2 node is heard in domain {} {}", domain_of(options),
                       whereabouts(options));
  }
  const std::string others = topics_where(endpoints, [](const Endpoint& endpoint) {
    return endpoint.publishes && is_lidar(endpoint.type);
  });
  return fmt::format("nobody publishes a LaserScan or PointCloud2 on {}{}", topic,
                     others.empty() ? "" : "; ros2.topics.scan can be " + others);
}

std::optional<std::string> command_advice(std::span<const Endpoint> endpoints,
                                          const Options& options, const std::string& topic) {
  constexpr std::array kSettingWords{"twist", "twist_stamped", "ackermann"};
  const Endpoint ours{.topic = topic,
                      .type = std::string(message_type(options.command_type)),
                      .publishes = true,
                      .is_reliable = true};
  std::optional<std::string> cause;
  for (const Endpoint& endpoint : endpoints) {
    if (endpoint.publishes || endpoint.topic != topic) continue;
    cause = mismatch(ours, endpoint);
    if (!cause) return std::nullopt;
    const std::optional<CommandType> wanted = command_type_of(endpoint.type);
    if (wanted && wanted != options.command_type) {
      *cause += fmt::format("; set ros2.command_type={}",
                            kSettingWords[static_cast<std::size_t>(*wanted)]);
    }
  }
  if (cause) return fmt::format("nobody takes the commands on {}: {}", topic, *cause);
  const std::string others = topics_where(endpoints, [](const Endpoint& endpoint) {
    return !endpoint.publishes && command_type_of(endpoint.type);
  });
  const bool is_for_guard = topic == resolve(options, options.topics.guarded_command);
  return fmt::format("nobody takes the commands on {}{}", topic,
                     is_for_guard     ? "; start `retrace ros2 guard`"
                     : others.empty() ? ""
                                      : "; ros2.topics.command can be " + others);
}

std::optional<std::string> mount_advice(const std::optional<Pose3>& on_tf, const Robot& robot) {
  constexpr double kMetres = 0.02;
  constexpr double kRadians = 0.02;
  if (!on_tf) return std::nullopt;
  const auto [shift, turn] = on_tf->inverse() * robot.T_robot_sensor;
  if (std::hypot(shift.x, shift.y, shift.z) < kMetres &&
      std::abs(turn.w) > std::cos(kRadians / 2)) {
    return std::nullopt;
  }
  return fmt::format("tf mounts the lidar at {}, but the robot file's {} is used",
                     ros::format_mount(*on_tf), ros::format_mount(robot.T_robot_sensor));
}

std::optional<std::string> mismatch(const Endpoint& publisher, const Endpoint& subscription) {
  if (publisher.type != subscription.type) {
    return fmt::format("{} is published, but a subscriber wants {}", publisher.type,
                       subscription.type);
  }
  if (subscription.is_reliable && !publisher.is_reliable) {
    return "it is published best-effort, but a subscriber wants it reliable";
  }
  if (subscription.is_latched && !publisher.is_latched) {
    return "it is published volatile, but a subscriber wants it transient-local";
  }
  if (subscription.has_timing && !publisher.has_timing) {
    return "a subscriber wants a deadline or a lease that the publisher does not offer";
  }
  return std::nullopt;
}

}  // namespace retrace::ros2
