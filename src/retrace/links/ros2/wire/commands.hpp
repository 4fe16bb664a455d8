#pragma once

#include "retrace/core/command.hpp"
#include "retrace/core/robot.hpp"
#include "retrace/formats/ros/encode.hpp"
#include "retrace/links/ros2/wire/node.hpp"

// Commands, as the message that a base takes.

namespace retrace::ros2 {

std::string_view message_type(CommandType type);

std::string encode_command(const Command& command, CommandType type, const ros::Header& header);
/// A car gets both its steering angle and its turn rate, whichever the message has. Throws
/// InputError.
Command decode_command(const Message& message, CommandType type, const Robot& robot);

/// Throws InputError where the message cannot say what the robot needs.
void check_command_type(CommandType type, const Robot& robot);

inline bool is_zero(const Command& command) {
  return command.speed == 0 && command.turn_rate == 0 && command.steer == 0;
}

}  // namespace retrace::ros2
