#include "retrace/navigation/repeat.hpp"

#include "retrace/cli/commands.hpp"
#include "retrace/cli/results.hpp"
#include "retrace/cli/run_loop.hpp"
#include "retrace/core/error.hpp"
#include "retrace/report/taught_map.hpp"
#include "retrace/store/map_file.hpp"

namespace retrace::cli {
namespace {

struct RepeatArguments {
  std::filesystem::path map;
  std::optional<std::string> to;
  SharedArguments shared;
};

Destination destination_named(const std::string& place) {
  if (place == "end") return Destination::end;
  if (place == "start") return Destination::start;
  throw InputError("--to is " + place + "; it must be start or end");
}

void run_repeat(const RepeatArguments& arguments) {
  const SharedArguments& shared = arguments.shared;
  const Robot robot = robot_for_link(shared);
  NavigationOptions options = driving_options(shared, robot);
  if (arguments.to) options.network.destination = destination_named(*arguments.to);
  const std::unique_ptr<const Map> map = open_map(arguments.map);
  Navigator navigator(make_repeat(*map, robot, options), robot, options);

  RunLoop loop(shared, robot);
  loop.serve_link(navigator);

  report::Page page = loop.conclude("Repeating " + arguments.map.filename().string());
  loop.tally().add_driving(page.summary);
  loop.tally().add_localization(page.summary);
  if (shared.out) report::draw_map(page.scene, *map);
  present(page, shared);
  if (loop.tally().frames() > 0 && loop.tally().frames(Localization::localized) == 0) {
    throw JobError("never localized on " + arguments.map.string());
  }
}

}  // namespace

void add_repeat(Parser& program) {
  Parser command = program.command("repeat", "Drive a taught route");
  RepeatArguments& arguments = command.runs(run_repeat);
  command.required("--map", arguments.map, "A map from `retrace teach`");
  command.option("--to", arguments.to, "Where to go: the teach's end (the default) or its start");
  add_link_options(command, arguments.shared);
  add_driving_options(command, arguments.shared);
}

}  // namespace retrace::cli
