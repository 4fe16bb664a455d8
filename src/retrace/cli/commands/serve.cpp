#include <fmt/core.h>

#include <cstdlib>

#include "demo_scenarios.hpp"
#include "retrace/cli/commands/commands.hpp"
#include "retrace/cli/support/connection.hpp"
#include "retrace/cli/support/map_watch.hpp"
#include "retrace/cli/support/sandbox_keeper.hpp"
#include "retrace/cli/support/terminal.hpp"
#include "retrace/console/console.hpp"
#include "retrace/core/error.hpp"
#include "retrace/links/wall_clock.hpp"
#include "retrace/navigation/mission.hpp"
#include "retrace/sim/drives/mission.hpp"
#include "retrace/sim/scenario_file.hpp"
#include "retrace/store/map_file.hpp"

namespace retrace::cli {
namespace {

struct ServeArguments {
  std::optional<std::filesystem::path> scenario;
  std::optional<std::filesystem::path> map;
  bool is_taught = false;
  console::AccessOptions access;
  int port = 8420;
  std::optional<std::string> tiles;
  std::string tiles_credit;
  SharedArguments shared;
};

console::Access access_of(const ServeArguments& arguments) {
  console::AccessOptions options = arguments.access;
  // An argument would show in every user's list of processes.
  // NOLINTNEXTLINE(concurrency-mt-unsafe): nothing here changes the environment.
  if (const char* token = std::getenv("RETRACE_TOKEN")) options.token = token;
  // NOLINTNEXTLINE(concurrency-mt-unsafe)
  if (const char* token = std::getenv("RETRACE_WATCH_TOKEN")) options.watch_token = token;
  return console::Access(std::move(options));
}

void check_usage(const ServeArguments& arguments) {
  const SharedArguments& shared = arguments.shared;
  if (arguments.port < 0 || arguments.port > 65535) {
    throw InputError(fmt::format("--port is {}; it must be from 0 to 65535", arguments.port));
  }
  if (!shared.link) {
    if (shared.flight.is_wanted()) throw InputError("--flight needs --link");
    return;
  }
  if (arguments.scenario || arguments.is_taught) {
    throw InputError("a scenario and --taught are for the simulator, and cannot go with --link");
  }
  if (!shared.robot || !arguments.map) throw InputError("--link needs --robot and --map");
}

sim::Scenario scenario_of(const ServeArguments& arguments) {
  const SharedArguments& shared = arguments.shared;
  sim::Scenario scenario = sim::read_scenario(
      arguments.scenario ? Yaml::read(*arguments.scenario) : Yaml::parse(kYardScenario, "yard"),
      tell_user, shared.robot ? std::optional(robot_of(shared).robot) : std::nullopt);
  scenario.settings = driving_options(shared, scenario.robot, scenario.settings);
  scenario.mode = sim::Mode::repeat;
  scenario.goals.clear();
  return scenario;
}

void run_serve(const ServeArguments& arguments) {
  check_usage(arguments);
  const SharedArguments& shared = arguments.shared;
  const console::Access access = access_of(arguments);
  if (arguments.map) shared.state.default_to(arguments.map->native() + ".state");
  std::optional<sim::Scenario> scenario =
      shared.link ? std::nullopt : std::optional(scenario_of(arguments));
  console::Setup setup{.map_name = arguments.map.value_or("").filename().string(),
                       .robot = scenario ? scenario->robot : robot_for_link(shared)};
  setup.options = scenario ? scenario->settings : driving_options(shared, setup.robot);
  if (arguments.tiles) setup.tiles.emplace(*arguments.tiles, arguments.tiles_credit);
  if (WorkFiles* work = shared.state.work()) {
    setup.options.agenda = work->open_agenda();
    setup.keep_stop = [work] { work->keep_stop(); };
  } else {
    setup.options.history = std::make_shared<History>();
  }

  const std::unique_ptr<Map> map =
      arguments.map ? open_or_create_map(*arguments.map) : std::make_unique<MemoryMap>();
  if (scenario && arguments.is_taught) {
    if (!map->graph().vertices().empty()) throw InputError("--taught needs a new map");
    sim::teach_network(*scenario, *map);
  }
  std::vector<Goal> goals;
  SandboxKeeper keeper(scenario ? shared.state.folder() : std::nullopt,
                       arguments.scenario.value_or("yard").filename().string());
  if (const auto left = scenario && map->graph().has_ways() && !arguments.is_taught
                            ? keeper.read()
                            : std::nullopt) {
    scenario->start_offset = between(scenario->route.front().pose, left->T_world_robot);
    setup.T_world_map = left->T_world_map;
  } else if (scenario && map->graph().has_ways() && norm(scenario->start_offset.position) < 1) {
    goals.push_back({.kind = GoalKind::here, .targets = {{.vertex = 0}}});
  }
  Navigator navigator(make_mission(*map, setup.robot, setup.options, goals), setup.robot,
                      setup.options);

  std::unique_ptr<links::Link> link = replayed_link();
  if (!link) {
    auto robot =
        scenario ? links::with_wall_clock(keeper.open(*scenario)) : open_link(shared, setup.robot);
    auto console = std::make_unique<console::Console>(std::move(robot), keeper.sandbox(), *map,
                                                      setup, access, arguments.port);
    tell_user(fmt::format("the console is at {} until Ctrl-C", access.url(console->port())));
    if (const std::string url = access.watch_url(console->port()); !url.empty())
      tell_user("to only watch and stop, open " + url);
    link = shared.flight.record(std::move(console), setup.robot.T_robot_sensor);
  }
  link = shared.state.watch(std::move(link));
  MapWatch watch;
  links::serve(*link, navigator, [&](const Observation&, const Command&) {
    watch.look(navigator.status());
    keeper.follow(navigator.status());
    shared.state.save_now_and_then();
  });
  link.reset();
  keeper.save();
  shared.state.save();
  watch.finish(navigator);
  if (WorkFiles* work = shared.state.work()) work->save();  // A teach ends only now
}

}  // namespace

void add_serve(Parser& program) {
  Parser command = program.command("serve", "Run the web console, on a link or the simulator");
  ServeArguments& arguments = command.runs(run_serve);
  SharedArguments& shared = arguments.shared;
  command.option("scenario", arguments.scenario, "The simulator's world; by default a small yard");
  command.flag("--taught", arguments.is_taught, "Begin with the scenario's routes taught");
  command.option("--map", arguments.map, "The map to work on, or to create");
  command.option("--robot", shared.robot, "The robot's YAML file");
  command.option("--link", shared.link, "A real robot in place of the simulator: stdio or ros2");
  command.option(
      "--address", arguments.access.address,
      "Where to listen; any but loopback needs the token that is printed, or RETRACE_TOKEN");
  command.option("--port", arguments.port, "8420 by default; 0 takes any that is free");
  command.option("--allow-host", arguments.access.hosts,
                 "Another name of this machine; may be repeated");
  command.option("--tiles", arguments.tiles,
                 "Map tiles for an anchored map, as https://HOST/{z}/{x}/{y}.png");
  command.option("--tiles-credit", arguments.tiles_credit, "Whom the page credits for them");
  command.option("--speed", shared.speed, "The cruising speed, m/s");
  add_clearance_options(command, shared);
  add_setting_options(command, shared);
  add_ros2_options(command, shared);
  shared.flight.add_options(command);
  shared.state.add_option(command);
}

}  // namespace retrace::cli
