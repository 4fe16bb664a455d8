#pragma once

#include <optional>
#include <span>

#include "retrace/core/robot.hpp"
#include "retrace/links/ros2/wire/node.hpp"

// Why topics do not connect, in words that say what to change. DDS itself stays silent.

namespace retrace::ros2 {

/// The type that the topic's first publisher gives it; empty where it has none.
std::string published_type(std::span<const Endpoint> endpoints, std::string_view topic);
/// Nothing for a type that is not a command.
std::optional<CommandType> command_type_of(std::string_view type);

std::optional<std::string> lidar_advice(std::span<const Endpoint> endpoints,
                                        const Options& options);
std::optional<std::string> command_advice(std::span<const Endpoint> endpoints,
                                          const Options& options, const std::string& topic);
/// Where tf and the robot file disagree.
std::optional<std::string> mount_advice(const std::optional<Pose3>& on_tf, const Robot& robot);
/// Why the subscription gets nothing from the publisher, if it does not.
std::optional<std::string> mismatch(const Endpoint& publisher, const Endpoint& subscription);

}  // namespace retrace::ros2
