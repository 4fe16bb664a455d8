#include "retrace/links/ros2/wire/commands.hpp"

#include "retrace/formats/ros/decode.hpp"

namespace retrace::ros2 {
namespace {

/// A command at a limit may be just beyond it after a float, or a tangent and its inverse.
double snapped(double value, double least, double most) {
  const double within = std::clamp(value, least, most);
  return std::abs(value - within) < 1e-5 ? within : value;
}

}  // namespace

std::string_view message_type(CommandType type) {
  constexpr std::array kTypes{ros::kTwist, ros::kTwistStamped, ros::kAckermann};
  return kTypes[static_cast<std::size_t>(type)];
}

std::string encode_command(const Command& command, CommandType type, const ros::Header& header) {
  const Velocity velocity{.speed = command.speed, .turn_rate = command.turn_rate};
  if (type == CommandType::twist) return ros::encode_twist(velocity).bytes;
  if (type == CommandType::twist_stamped) return ros::encode_twist_stamped(header, velocity).bytes;
  return ros::encode_steering(header, {.speed = command.speed, .steer = command.steer}).bytes;
}

Command decode_command(const Message& message, CommandType type, const Robot& robot) {
  Command command{.state = DriveState::driving};
  if (type == CommandType::ackermann) {
    const auto [speed, steer] = ros::decode_steering(message.wire());
    command.speed = speed;
    command.steer = steer;
    command.turn_rate = speed * std::tan(steer) / robot.wheelbase;
  } else {
    const auto [speed, turn_rate] = type == CommandType::twist
                                        ? ros::decode_twist(message.wire())
                                        : ros::decode_twist_stamped(message.wire());
    command.speed = speed;
    command.turn_rate = turn_rate;
    if (robot.is_car() && speed != 0)
      command.steer = std::atan(turn_rate * robot.wheelbase / speed);
  }
  if (!std::isfinite(command.speed + command.turn_rate + command.steer))
    formats::refuse("it is not finite");
  const Limits& limits = robot.limits;
  command.speed = snapped(command.speed, -limits.reverse_speed, limits.speed);
  command.steer = snapped(command.steer, -limits.steer, limits.steer);
  return command;
}

void check_command_type(CommandType type, const Robot& robot) {
  if (type == CommandType::ackermann && !robot.is_car()) {
    formats::refuse("ros2.command_type is ackermann, but the robot's drive is differential");
  }
}

}  // namespace retrace::ros2
