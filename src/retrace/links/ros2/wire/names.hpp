#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "retrace/links/ros2/wire/options.hpp"

// How ROS 2 names its topics and types, and what DDS calls them.

namespace retrace::ros2 {

/// Stands for a topic that is not used.
inline constexpr std::string_view kNoTopic = "none";

/// The namespace with a leading slash and no trailing one; empty for the root.
std::string namespace_of(const Options& options);

/// The topic's full name, after the namespace and the first remapping rule that matches. Throws
/// InputError for a name or a rule that ROS would refuse.
std::string resolve(const Options& options, std::string_view topic);

std::vector<std::string> emergency_stop_topics(const Options& options);

/// Throws InputError as `resolve` would for any of the topics.
void check_names(const Options& options);

/// "/a/b" is "rt/a/b".
std::string dds_topic(std::string_view topic);
/// Nothing for the topics that carry services, or are not ROS's.
std::optional<std::string> ros_topic(std::string_view dds_name);

/// "pkg/msg/Name" is "pkg::msg::dds_::Name_".
std::string dds_type(std::string_view type);
std::string ros_type(std::string_view dds_name);

/// The left and right images' topics. Throws InputError where the right one cannot be told.
std::array<std::string, 2> camera_topics(const Options& options);

}  // namespace retrace::ros2
