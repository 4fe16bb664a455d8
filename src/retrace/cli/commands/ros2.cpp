#include "retrace/cli/commands/ros2.hpp"

#include "retrace/cli/commands/commands.hpp"
#include "retrace/cli/support/connection.hpp"
#include "retrace/cli/support/terminal.hpp"
#include "retrace/links/ros2/tools/guard.hpp"

namespace retrace::cli {
namespace {

void run_ros2_guard(const SharedArguments& arguments) {
  const ros2::Options options = ros2_options(arguments);
  const Robot robot = robot_for_link(arguments);
  ros2::run_guard(*ros2::open_node(options, "retrace_guard"), options, robot,
                  navigation_options(arguments), tell_user);
}

void add_ros2_guard(Parser& parent) {
  Parser command = parent.command("guard", "Run the safety monitor between Retrace and the base");
  SharedArguments& arguments = command.runs(run_ros2_guard);
  arguments.link = "ros2";
  command.required("--robot", arguments.robot, "The robot's YAML file");
  add_ros2_options(command, arguments);
  add_setting_options(command, arguments);
}

}  // namespace

void add_ros2(Parser& program) {
  Parser command = program.command("ros2", "Check, guard or simulate a ROS 2 robot");
  add_ros2_check(command);
  add_ros2_guard(command);
  add_ros2_sim(command);
}

}  // namespace retrace::cli
