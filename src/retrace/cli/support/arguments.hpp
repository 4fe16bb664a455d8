#pragma once

#include "retrace/cli/support/flight.hpp"
#include "retrace/cli/support/parser.hpp"
#include "retrace/cli/support/state_folder.hpp"
#include "retrace/formats/robot_file.hpp"
#include "retrace/links/fleet/options.hpp"
#include "retrace/links/ros2/wire/options.hpp"
#include "retrace/navigation/options.hpp"

namespace retrace::cli {

/// The options that commands share. Each command adds the groups that make sense for it.
struct SharedArguments {
  std::optional<std::filesystem::path> out;
  bool json = false;
  std::optional<std::filesystem::path> mcap;

  std::optional<std::filesystem::path> config;
  std::vector<std::string> assignments;

  // Kept as text, to be checked against their ranges.
  std::optional<std::string> seed;
  std::optional<std::string> corridor;
  std::optional<std::string> margin;
  std::optional<std::string> speed;

  std::optional<std::filesystem::path> robot;
  std::optional<std::string> link;
  std::optional<std::string> name_space;
  std::vector<std::string> remappings;
  std::optional<std::string> fleet;
  Flight flight;
  mutable StateFolder state;
};

/// --out --json
void add_output_options(Parser& command, SharedArguments& arguments);
/// Those and --mcap, for a command that runs the navigator.
void add_recording_options(Parser& command, SharedArguments& arguments);
/// --config --set --seed
void add_setting_options(Parser& command, SharedArguments& arguments);
/// --corridor --margin
void add_clearance_options(Parser& command, SharedArguments& arguments);
/// All of the above, and --speed.
void add_driving_options(Parser& command, SharedArguments& arguments);
/// --namespace --remap
void add_ros2_options(Parser& command, SharedArguments& arguments);
/// Those, --flight, --state, and --robot --link for a command that cannot do without them.
void add_link_options(Parser& command, SharedArguments& arguments);

/// `defaults`, overridden by --config, then by --set, then by the options of their own.
NavigationOptions navigation_options(const SharedArguments& arguments,
                                     NavigationOptions defaults = {});

/// The same for a drive, with its --state, and a warning where the robot cannot go as fast as it is
/// asked to.
NavigationOptions driving_options(const SharedArguments& arguments, const Robot& robot,
                                  const NavigationOptions& defaults = {});

/// From the same sources.
ros2::Options ros2_options(const SharedArguments& arguments);
fleet::Options fleet_options(const SharedArguments& arguments);

/// What --robot describes; without it, a point robot with the lidar at its origin.
RobotFile robot_of(const SharedArguments& arguments);

/// Throws InputError unless --link names a link.
void check_link(const SharedArguments& arguments);

/// Whether a robot is waiting at the link. A replay, and a file on standard input, are logs.
bool is_live(const SharedArguments& arguments);

}  // namespace retrace::cli
