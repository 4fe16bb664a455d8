#include "retrace/cli/arguments.hpp"

#include <fmt/core.h>

#include <charconv>

#include "retrace/cli/terminal.hpp"
#include "retrace/core/error.hpp"
#include "retrace/core/settings.hpp"

namespace retrace::cli {
namespace {

void set_from_option(Settings& settings, std::string_view option, std::string_view name,
                     std::string_view value) {
  try {
    settings.set(name, value);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", option, error.what()));
  }
}

std::uint64_t parse_seed(const std::string& text) {
  std::uint64_t seed = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), seed);
  if (error != std::errc() || end != text.data() + text.size()) {
    throw InputError(
        fmt::format("--seed is {}; it must be a whole number from 0 to 2^64 - 1", text));
  }
  return seed;
}

}  // namespace

void add_output_options(Parser& command, SharedArguments& arguments) {
  command.option("--out", arguments.out, "Write report.html and the other results to this folder");
  command.flag("--json", arguments.json, "Print the summary as JSON");
}

void add_recording_options(Parser& command, SharedArguments& arguments) {
  add_output_options(command, arguments);
  command.new_file("--mcap", arguments.mcap, "Also write the run as an MCAP for Foxglove or RViz");
}

void add_setting_options(Parser& command, SharedArguments& arguments) {
  command.option("--config", arguments.config, "A YAML file of settings; see `retrace settings`");
  command.option("--set", arguments.assignments, "One setting, as name=value; may be repeated");
  command.option("--seed", arguments.seed, "The seed of everything random");
}

void add_clearance_options(Parser& command, SharedArguments& arguments) {
  command.option("--corridor", arguments.corridor,
                 "How far the robot's origin may leave the route, each side, m");
  command.option("--margin", arguments.margin, "The gap to keep between body and obstacle, m");
}

void add_driving_options(Parser& command, SharedArguments& arguments) {
  command.option("--speed", arguments.speed, "The cruising speed, m/s");
  add_clearance_options(command, arguments);
  add_setting_options(command, arguments);
  add_recording_options(command, arguments);
}

void add_link_options(Parser& command, SharedArguments& arguments) {
  command.required("--robot", arguments.robot, "The robot's YAML file");
  command.required("--link", arguments.link, "How the robot is connected: stdio");
}

NavigationOptions navigation_options(const SharedArguments& arguments, NavigationOptions defaults) {
  Settings settings;
  declare(settings, defaults);
  if (arguments.config) read_config(*arguments.config, settings);
  for (const std::string_view assignment : arguments.assignments) {
    const std::size_t equals = assignment.find('=');
    if (equals == std::string_view::npos) {
      throw InputError(fmt::format("--set: {} must be written as name=value", assignment));
    }
    set_from_option(settings, "--set", assignment.substr(0, equals), assignment.substr(equals + 1));
  }
  if (arguments.corridor) set_from_option(settings, "--corridor", "corridor", *arguments.corridor);
  if (arguments.margin) set_from_option(settings, "--margin", "margin", *arguments.margin);
  if (arguments.speed) {
    set_from_option(settings, "--speed", "speed", *arguments.speed);
    // In the table 0 means the top speed, which nobody who types it here expects.
    if (defaults.speed == 0) throw InputError("--speed: it must be more than 0 m/s");
  }
  if (arguments.seed) defaults.seed = parse_seed(*arguments.seed);
  return defaults;
}

NavigationOptions driving_options(const SharedArguments& arguments, const Robot& robot,
                                  const NavigationOptions& defaults) {
  const NavigationOptions options = navigation_options(arguments, defaults);
  if (options.speed > robot.limits.speed) {
    tell_user(fmt::format("a speed of {} m/s is beyond the robot; it keeps to its limit of {} m/s",
                          options.speed, robot.limits.speed));
  }
  return options;
}

RobotFile robot_of(const SharedArguments& arguments) {
  return arguments.robot ? read_robot(*arguments.robot) : RobotFile{};
}

void check_link(const SharedArguments& arguments) {
  if (arguments.link == "stdio") return;
  if (arguments.link == "ros2") {
    throw InputError("--link: this version has no ROS 2 link; use --link stdio");
  }
  throw InputError(fmt::format("--link is {}; it must be stdio", arguments.link.value_or("")));
}

}  // namespace retrace::cli
