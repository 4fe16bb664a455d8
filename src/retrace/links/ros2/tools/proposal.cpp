#include "retrace/links/ros2/tools/proposal.hpp"

#include <set>

#include "retrace/formats/bags/topic_choice.hpp"
#include "retrace/formats/ros/sweep.hpp"
#include "retrace/formats/text/words.hpp"
#include "retrace/links/ros2/wire/advice.hpp"
#include "retrace/links/ros2/wire/names.hpp"

namespace retrace::ros2 {
namespace {

std::string_view leaf_of(std::string_view topic) { return topic.substr(topic.rfind('/') + 1); }

bool is_within(std::string_view topic, const Options& options) {
  const std::string prefix = namespace_of(options) + '/';
  return topic.starts_with(prefix) && topic.find("/retrace/") == std::string_view::npos;
}

std::string relative(const std::string& topic, const Options& options) {
  return topic.substr(namespace_of(options).size() + 1);
}

/// A base's multiplexer also listens to the joystick and to its own output, which are not ours.
bool is_for_a_navigator(const Endpoint& endpoint) {
  return !endpoint.publishes && command_type_of(endpoint.type) &&
         formats::is_one_of(leaf_of(endpoint.topic), {"cmd_vel", "drive"}) &&
         endpoint.topic.find("teleop") == std::string::npos;
}

void choose_command(std::span<const Endpoint> endpoints, Options& options) {
  const std::string given = resolve(options, options.topics.command);
  if (!command_advice(endpoints, options, given)) return;
  const auto rank = [&given](const Endpoint& endpoint) {
    return endpoint.topic == given ? 0 : std::ranges::count(endpoint.topic, '/');
  };
  const Endpoint* best = nullptr;
  bool is_tied = false;
  for (const Endpoint& endpoint : endpoints) {
    const bool is_given =
        endpoint.topic == given && !endpoint.publishes && command_type_of(endpoint.type);
    if (!is_given && !(is_for_a_navigator(endpoint) && is_within(endpoint.topic, options)))
      continue;
    if (best == nullptr || rank(endpoint) < rank(*best)) {
      best = &endpoint;
      is_tied = false;
    }
    is_tied |= rank(endpoint) == rank(*best) &&
               (endpoint.topic != best->topic || endpoint.type != best->type);
  }
  if (best == nullptr || is_tied) return;
  if (best->topic != given) options.topics.command = relative(best->topic, options);
  options.command_type = command_type_of(best->type).value_or(options.command_type);
}

void choose_inputs(std::span<const Endpoint> endpoints, formats::Survey heard, Options& options) {
  // An IMU that names no frame cannot be placed on the robot.
  std::erase_if(heard.topics, [&options](const formats::TopicSurvey& entry) {
    return !is_within(entry.topic.name, options) ||
           (entry.topic.type == ros::Type::imu && entry.frame.empty());
  });
  // The robot may be standing, and a lidar's frame may be misnamed.
  for (formats::TopicSurvey& entry : heard.topics) {
    entry.reports_motion = true;
    if (ros::is_sweep(entry.topic.type) && ros::is_named_world(entry.frame) &&
        !formats::has_lidar(heard))
      entry.frame.clear();
  }
  const auto mend = [&](std::string& setting, std::string_view topic) {
    if (setting == kNoTopic || topic.empty() ||
        !published_type(endpoints, resolve(options, setting)).empty())
      return;
    setting = relative(std::string(topic), options);
  };
  const auto name_of = [](const formats::TopicSurvey* entry) {
    return entry != nullptr ? entry->topic.name : "";
  };
  Topics& topics = options.topics;
  if (topics.left == kNoTopic && formats::has_lidar(heard))
    mend(topics.scan, formats::choose_lidar(heard, std::nullopt).topic.name);
  mend(topics.odom, name_of(formats::choose_odometry(heard, std::nullopt)));
  mend(topics.imu, name_of(formats::choose_imu(heard, std::nullopt)));
  mend(topics.gnss, name_of(formats::choose_gnss(heard, std::nullopt)));
  std::set<std::string> batteries;
  for (const Endpoint& endpoint : endpoints) {
    if (endpoint.publishes && endpoint.type == ros::kBattery && is_within(endpoint.topic, options))
      batteries.insert(endpoint.topic);
  }
  if (batteries.size() == 1) mend(topics.battery, *batteries.begin());
}

}  // namespace

std::vector<std::string> robots_namespaces(std::span<const Endpoint> endpoints) {
  std::set<std::string> with_commands;
  for (const Endpoint& endpoint : endpoints) {
    if (is_for_a_navigator(endpoint))
      with_commands.insert(endpoint.topic.substr(0, endpoint.topic.rfind('/')));
  }
  if (with_commands.contains("")) return {};
  std::vector<std::string> found;
  for (const std::string& name : with_commands) {
    const bool has_lidar = std::ranges::any_of(endpoints, [&name](const Endpoint& endpoint) {
      return endpoint.publishes && endpoint.topic.starts_with(name + '/') &&
             ros::is_sweep(ros::type_named(endpoint.type));
    });
    if (has_lidar && (found.empty() || !name.starts_with(found.back() + '/')))
      found.push_back(name);
  }
  return found;
}

Options proposed_options(Options given, std::span<const Endpoint> endpoints,
                         const formats::Survey& heard) {
  const bool finds_base = !command_advice(endpoints, given, resolve(given, given.topics.command));
  if (given.name_space.empty() && !finds_base) {
    const std::vector<std::string> robots = robots_namespaces(endpoints);
    if (robots.size() > 1) return given;
    if (robots.size() == 1) given.name_space = robots.front();
  }
  given.sim_time |= !published_type(endpoints, resolve(given, "/clock")).empty();
  choose_command(endpoints, given);
  choose_inputs(endpoints, heard, given);
  return given;
}

std::string sign_of_a_car(std::span<const Endpoint> endpoints, const Options& options) {
  for (const Endpoint& endpoint : endpoints) {
    if (!is_within(endpoint.topic, options)) continue;
    const std::string words = formats::lowercase(endpoint.topic + ' ' + endpoint.type);
    for (const char* sign : {"ackermann", "steering", "bicycle", "tricycle", " hunter_msgs/"}) {
      if (words.find(sign) != std::string::npos)
        return fmt::format("{} ({})", endpoint.topic, endpoint.type);
    }
  }
  return "";
}

}  // namespace retrace::ros2
