#include "retrace/cli/support/arguments.hpp"

#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <charconv>

#include "retrace/cli/support/terminal.hpp"
#include "retrace/core/error.hpp"
#include "retrace/core/settings.hpp"
#include "retrace/formats/text/words.hpp"
#include "retrace/links/ros2/wire/names.hpp"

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

/// One file may hold the settings of both the navigator and the links.
Settings read_settings(const SharedArguments& arguments, NavigationOptions& navigation,
                       ros2::Options& link, fleet::Options& fleet) {
  Settings settings;
  declare(settings, navigation);
  declare(settings, link);
  declare(settings, fleet);
  if (arguments.config) read_config(*arguments.config, settings);
  for (const std::string_view assignment : arguments.assignments) {
    const std::size_t equals = assignment.find('=');
    if (equals == std::string_view::npos) {
      throw InputError(fmt::format("--set: {} must be written as name=value", assignment));
    }
    set_from_option(settings, "--set", assignment.substr(0, equals), assignment.substr(equals + 1));
  }
  return settings;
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

void add_ros2_options(Parser& command, SharedArguments& arguments) {
  command.option("--namespace", arguments.name_space, "The robot's namespace in ROS 2");
  command.option("--remap", arguments.remappings, "A topic, as from:=to; may be repeated");
}

void add_link_options(Parser& command, SharedArguments& arguments) {
  command.required("--robot", arguments.robot, "The robot's YAML file");
  command.required("--link", arguments.link, "How the robot is connected: stdio or ros2");
  add_ros2_options(command, arguments);
  arguments.flight.add_options(command);
  arguments.state.add_option(command);
}

bool is_live(const SharedArguments& arguments) {
  if (!arguments.link || replayed_mount()) return false;
  struct stat input{};
  const bool reads_log = fstat(STDIN_FILENO, &input) == 0 && S_ISREG(input.st_mode);
  return arguments.link != "stdio" || !reads_log;
}

NavigationOptions navigation_options(const SharedArguments& arguments, NavigationOptions defaults) {
  ros2::Options of_link;
  fleet::Options of_fleet;
  Settings settings = read_settings(arguments, defaults, of_link, of_fleet);
  if (arguments.corridor) set_from_option(settings, "--corridor", "corridor", *arguments.corridor);
  if (arguments.margin) set_from_option(settings, "--margin", "margin", *arguments.margin);
  if (arguments.speed) {
    set_from_option(settings, "--speed", "speed", *arguments.speed);
    // In the table 0 means the top speed, which nobody who types it here expects.
    if (defaults.speed == 0) throw InputError("--speed: it must be more than 0 m/s");
  }
  if (arguments.seed) defaults.seed = parse_seed(*arguments.seed);
  defaults.is_live = is_live(arguments);
  return defaults;
}

NavigationOptions driving_options(const SharedArguments& arguments, const Robot& robot,
                                  const NavigationOptions& defaults) {
  NavigationOptions options = navigation_options(arguments, defaults);
  options.memory = arguments.state.open(robot);
  if (const WorkFiles* work = arguments.state.work()) options.history = work->history();
  if (options.speed > robot.limits.speed) {
    tell_user(fmt::format("a speed of {} m/s is beyond the robot; it keeps to its limit of {} m/s",
                          options.speed, robot.limits.speed));
  }
  return options;
}

ros2::Options ros2_options(const SharedArguments& arguments) {
  NavigationOptions of_navigator;
  ros2::Options options;
  fleet::Options of_fleet;
  read_settings(arguments, of_navigator, options, of_fleet);
  if (arguments.name_space) options.name_space = *arguments.name_space;
  // The first rule that matches wins.
  options.remap = formats::joined(arguments.remappings, " ") + " " + options.remap;
  ros2::check_names(options);
  return options;
}

fleet::Options fleet_options(const SharedArguments& arguments) {
  NavigationOptions of_navigator;
  ros2::Options of_link;
  fleet::Options options;
  read_settings(arguments, of_navigator, of_link, options);
  return options;
}

RobotFile robot_of(const SharedArguments& arguments) {
  return arguments.robot ? read_robot(*arguments.robot) : RobotFile{};
}

void check_link(const SharedArguments& arguments) {
  if (arguments.link == "ros2") return;
  if (arguments.link != "stdio") {
    throw InputError(
        fmt::format("--link is {}; it must be stdio or ros2", arguments.link.value_or("")));
  }
  if (arguments.name_space || !arguments.remappings.empty()) {
    throw InputError("--namespace and --remap need --link ros2");
  }
}

}  // namespace retrace::cli
