#include "retrace/navigation/localize.hpp"

#include "retrace/cli/commands/commands.hpp"
#include "retrace/cli/support/log_arguments.hpp"
#include "retrace/cli/support/results.hpp"
#include "retrace/cli/support/run_loop.hpp"
#include "retrace/cli/support/terminal.hpp"
#include "retrace/core/error.hpp"
#include "retrace/formats/previewed_log.hpp"
#include "retrace/report/taught_map.hpp"
#include "retrace/store/map_file.hpp"

namespace retrace::cli {
namespace {

struct LocalizeArguments {
  std::filesystem::path log;
  std::filesystem::path map;
  LogOptions log_options;
  SharedArguments shared;
};

void run_localize(const LocalizeArguments& arguments) {
  const SharedArguments& shared = arguments.shared;
  const NavigationOptions stated = navigation_options(shared);
  PreviewedLog log(open_log_of_robot(arguments.log, arguments.log_options, shared));
  const Robot robot = robot_for_log(shared, log);
  const NavigationOptions options = log.suit(stated, robot);
  const std::unique_ptr<const Map> map = open_map(arguments.map);
  Navigator navigator(make_localize(*map, robot, options), robot, options);

  RunLoop loop(shared, robot);
  loop.read_log(navigator, log, arguments.log, "Localizing");

  report::Page page = loop.conclude("Localizing " + arguments.log.filename().string() + " on " +
                                    arguments.map.filename().string());
  loop.tally().add_localization(page.summary);
  if (shared.out) report::draw_map(page.scene, *map);
  present(page, shared);
  if (loop.tally().frames(Localization::localized) == 0) {
    throw JobError(arguments.log.string() + ": never localized on " + arguments.map.string());
  }
}

}  // namespace

void add_localize(Parser& program) {
  Parser command = program.command("localize", "Place a recorded drive on a map");
  LocalizeArguments& arguments = command.runs(run_localize);
  command.required("log", arguments.log, "A recorded drive");
  command.required("--map", arguments.map, "A map from `retrace teach`");
  command.option("--robot", arguments.shared.robot, "The robot's YAML file");
  add_setting_options(command, arguments.shared);
  add_recording_options(command, arguments.shared);
  add_log_options(command, arguments.log_options);
}

}  // namespace retrace::cli
