#include "retrace/formats/bags/command_stream.hpp"

#include <cmath>

#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/ros/decode.hpp"
#include "retrace/formats/text/words.hpp"

namespace retrace::formats {
namespace {

bool ends_in(const Topic& topic, std::string_view type) { return topic.type_name.ends_with(type); }

bool holds_commands(const Topic& topic) {
  return ends_in(topic, "/Twist") || ends_in(topic, "/TwistStamped") ||
         ends_in(topic, "/AckermannDriveStamped");
}

std::string choose_commands(const Survey& survey, const std::string& wanted) {
  std::vector<std::string> all;
  std::vector<std::string> likely;
  for (const TopicSurvey& entry : survey.topics) {
    if (!holds_commands(entry.topic) || entry.messages == 0) continue;
    const std::string& name = entry.topic.name;
    if (name == wanted || name == "/" + wanted) return name;
    all.push_back(name);
    if (name.ends_with("/cmd_vel") || name.ends_with("/drive")) likely.push_back(name);
  }
  if (all.empty()) refuse("no topic holds commands: Twist, TwistStamped or AckermannDriveStamped");
  if (wanted.empty() && likely.size() == 1) return likely.front();
  if (wanted.empty() && all.size() == 1) return all.front();
  refuse("--command-topic must name what the base obeys, of {}", joined(all, ", "));
}

}  // namespace

CommandStream::CommandStream(const Bag& bag, const Survey& survey, const std::string& topic)
    : topic_(choose_commands(survey, topic)), cursor_(bag, topic_), next_(read()) {}

std::optional<Command> CommandStream::read() {
  const std::optional<BagMessage> message = cursor_.next();
  if (!message) return std::nullopt;
  Command command{.t = message->log_time};
  if (ends_in(*message->topic, "/AckermannDriveStamped")) {
    const auto [speed, steer] = ros::decode_steering(message->wire());
    command.speed = speed;
    command.steer = steer;
  } else {
    const auto [speed, turn_rate] = ends_in(*message->topic, "/Twist")
                                        ? ros::decode_twist(message->wire())
                                        : ros::decode_twist_stamped(message->wire());
    command.speed = speed;
    command.turn_rate = turn_rate;
  }
  if (!(std::abs(command.speed) + std::abs(command.turn_rate) + std::abs(command.steer) <= 100)) {
    refuse("{} holds a command that no robot could obey", topic_);
  }
  return command;
}

std::vector<Command> CommandStream::up_to(double t, double log_time) {
  std::vector<Command> commands;
  for (; next_ && next_->t <= log_time; next_ = read()) {
    commands.push_back(*next_);
    commands.back().t += t - log_time;
  }
  return commands;
}

}  // namespace retrace::formats
