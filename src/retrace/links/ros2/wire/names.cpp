#include "retrace/links/ros2/wire/names.hpp"

#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/ros/cameras.hpp"
#include "retrace/formats/text/words.hpp"

namespace retrace::ros2 {
namespace {

constexpr std::string_view kTopicPrefix = "rt";

void check_name(std::string_view full_name, std::string_view as_given) {
  constexpr std::size_t kLongestName = 247;
  bool is_valid = full_name.size() <= kLongestName && !full_name.ends_with('/');
  for (std::size_t i = 1; i < full_name.size(); ++i) {
    const char letter = full_name[i];
    const bool is_word =
        (letter >= 'a' && letter <= 'z') || (letter >= 'A' && letter <= 'Z') || letter == '_';
    is_valid &=
        is_word || (full_name[i - 1] != '/' && (formats::is_digit(letter) || letter == '/'));
  }
  if (is_valid) return;
  formats::refuse(
      "{} is not a ROS name: between slashes go letters, digits and _, with no digit first",
      formats::excerpt(as_given));
}

std::string expand(const std::string& name_space, std::string_view name) {
  std::string full_name = name.starts_with('/') ? "" : name_space + '/';
  full_name += name;
  check_name(full_name, name);
  return full_name;
}

std::string replace_all(std::string_view text, std::string_view from, std::string_view to) {
  std::string result;
  for (std::size_t at = 0; (at = text.find(from)) != std::string_view::npos;) {
    result.append(text.substr(0, at)).append(to);
    text.remove_prefix(at + from.size());
  }
  return result.append(text);
}

}  // namespace

std::string namespace_of(const Options& options) {
  std::string_view name = options.name_space;
  if (name.ends_with('/')) name.remove_suffix(1);
  return name.empty() ? "" : expand("", name);
}

std::string resolve(const Options& options, std::string_view topic) {
  if (topic == kNoTopic) return std::string(topic);
  const std::string name_space = namespace_of(options);
  const std::string full_name = expand(name_space, topic);
  std::optional<std::string> remapped;
  std::string_view rules = options.remap;
  for (std::string_view rule; !(rule = formats::take_word(rules)).empty();) {
    const std::size_t sign = rule.find(":=");
    if (sign == std::string_view::npos || rule.starts_with("__")) {
      formats::refuse("the remapping {} must be TOPIC:=TOPIC, as in scan:=/front/scan",
                      formats::excerpt(rule));
    }
    const std::string from = expand(name_space, rule.substr(0, sign));
    const std::string to = expand(name_space, rule.substr(sign + 2));
    if (!remapped && from == full_name) remapped = to;
  }
  return remapped.value_or(full_name);
}

std::vector<std::string> emergency_stop_topics(const Options& options) {
  std::vector<std::string> topics;
  std::string_view names = options.topics.emergency_stop;
  for (std::string_view name; !(name = formats::take_word(names)).empty();)
    topics.emplace_back(name);
  return topics;
}

void check_names(const Options& options) {
  const Topics& topics = options.topics;
  for (const std::string& topic :
       {topics.odom, topics.imu, topics.gnss, topics.battery, topics.pose, topics.path, topics.grid,
        topics.goal, topics.deadman}) {
    resolve(options, topic);
  }
  const std::vector<std::string> stops = emergency_stop_topics(options);
  if (stops.empty()) formats::refuse("ros2.topics.emergency_stop is empty; to have none, say none");
  for (const std::string& topic : stops) resolve(options, topic);
  for (const std::string& topic : {topics.scan, topics.command, topics.guarded_command}) {
    if (resolve(options, topic) == kNoTopic)
      formats::refuse("the scan and command topics cannot be none");
  }
}

std::string dds_topic(std::string_view topic) { return std::string(kTopicPrefix).append(topic); }

std::optional<std::string> ros_topic(std::string_view dds_name) {
  if (!dds_name.starts_with(dds_topic("/"))) return std::nullopt;
  return formats::printable(dds_name.substr(kTopicPrefix.size()));
}

std::string dds_type(std::string_view type) {
  const std::size_t name = type.rfind('/') + 1;
  return fmt::format("{}dds_::{}_", replace_all(type.substr(0, name), "/", "::"),
                     type.substr(name));
}

std::string ros_type(std::string_view dds_name) {
  if (dds_name.ends_with('_')) dds_name.remove_suffix(1);
  return formats::printable(replace_all(replace_all(dds_name, "::dds_::", "::"), "::", "/"));
}

std::array<std::string, 2> camera_topics(const Options& options) {
  const Topics& topics = options.topics;
  const std::string right = topics.right.empty() ? ros::right_topic_of(topics.left) : topics.right;
  if (right.empty())
    formats::refuse("ros2.topics.right is needed, as it does not follow from {}", topics.left);
  return {topics.left, right};
}

}  // namespace retrace::ros2
