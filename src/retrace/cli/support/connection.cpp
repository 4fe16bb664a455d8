#include "retrace/cli/support/connection.hpp"

#include "retrace/cli/support/terminal.hpp"
#include "retrace/links/ros2/link.hpp"
#include "retrace/links/stdio/link.hpp"
#include "retrace/links/wall_clock.hpp"

namespace retrace::cli {

Robot robot_for_link(const SharedArguments& arguments) {
  check_link(arguments);
  RobotFile file = robot_of(arguments);
  if (const std::optional<Pose3> mount = replayed_mount()) {
    file.robot.T_robot_sensor = *mount;
  } else if (arguments.link == "ros2" && !file.states_mount) {
    const ros2::Options options = ros2_options(arguments);
    const std::unique_ptr<ros2::Node> node = ros2::open_node(options, "retrace");
    file.robot.T_robot_sensor = ros2::listen_for_mount(*node, options, tell_user).value_or(Pose3{});
  }
  return file.robot;
}

std::unique_ptr<links::Link> open_link(const SharedArguments& arguments, const Robot& robot,
                                       ros2::Extras extras) {
  check_link(arguments);
  if (std::unique_ptr<links::Link> link = replayed_link()) return link;
  std::unique_ptr<links::Link> link;
  if (arguments.link == "stdio") {
    link = links::open_stdio_link(robot.drive, tell_user);
  } else {
    const ros2::Options options = ros2_options(arguments);
    link = ros2::open_link(
        ros2::open_node(options, "retrace"), options,
        {.robot = robot, .safety = navigation_options(arguments).safety, .extras = extras},
        tell_user);
  }
  return is_live(arguments) ? links::with_wall_clock(std::move(link)) : std::move(link);
}

}  // namespace retrace::cli
