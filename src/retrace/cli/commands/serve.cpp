#include <fmt/core.h>

#include <cstdlib>

#include "demo_scenarios.hpp"
#include "retrace/cli/commands/commands.hpp"
#include "retrace/cli/support/connection.hpp"
#include "retrace/cli/support/map_watch.hpp"
#include "retrace/cli/support/post.hpp"
#include "retrace/cli/support/sandbox_keeper.hpp"
#include "retrace/cli/support/terminal.hpp"
#include "retrace/console/console.hpp"
#include "retrace/core/error.hpp"
#include "retrace/links/wall_clock.hpp"
#include "retrace/navigation/mission.hpp"
#include "retrace/sim/drives/mission.hpp"
#include "retrace/sim/scenario_file.hpp"

namespace retrace::cli {
namespace {

struct ServeArguments {
  std::optional<std::filesystem::path> scenario;
  std::optional<std::filesystem::path> map;
  bool is_taught = false;
  std::optional<std::string> start;
  std::optional<std::filesystem::path> world;
  std::optional<double> pace;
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
  if (arguments.scenario || arguments.is_taught || arguments.start || arguments.world ||
      arguments.pace) {
    throw InputError(
        "a scenario, --taught, --start, --world and --pace are for the simulator, and cannot go "
        "with --link");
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

/// As the teach passed it.
Pose2 pose_at_place(const sim::Scenario& scenario, const std::string& name) {
  const auto place = std::ranges::find(scenario.places, name, &sim::Place::name);
  if (place == scenario.places.end())
    throw InputError("--start: the scenario has no place called " + name);
  return std::ranges::min(stations_of(scenario, 0.02), {}, [&](const Pose2& pose) {
    return distance(pose.position, place->position);
  });
}

/// Puts the simulated robot where it is to begin, and returns the goals that tell it so.
std::vector<Goal> place_robot(const ServeArguments& arguments, const SandboxKeeper& keeper,
                              const Map& map, sim::Scenario& scenario, console::Setup& setup) {
  const Pose2 origin = scenario.route.front().pose;
  const bool has_ways = map.graph().has_ways();
  if (const auto left = has_ways && !arguments.is_taught ? keeper.read() : std::nullopt) {
    scenario.start_offset = between(origin, left->T_world_robot);
    setup.T_world_map = left->T_world_map;
    return {};
  }
  Target start{.vertex = 0};
  if (arguments.start) {
    scenario.start_offset = between(origin, pose_at_place(scenario, *arguments.start));
    start = {*arguments.start};
  }
  if (!has_ways || (!arguments.start && norm(scenario.start_offset.position) >= 1)) return {};
  return {{.kind = GoalKind::here, .targets = {start}}};
}

std::unique_ptr<links::Link> open_sandbox(const ServeArguments& arguments, SandboxKeeper& keeper,
                                          const sim::Scenario& scenario) {
  std::unique_ptr<console::Sandbox> sandbox = keeper.open(scenario);
  if (arguments.world) sandbox->share_world(*arguments.world);
  if (arguments.pace) sandbox->set_pace(*arguments.pace);
  return links::with_wall_clock(std::move(sandbox));
}

void run_serve(const ServeArguments& arguments) {
  check_usage(arguments);
  const SharedArguments& shared = arguments.shared;
  const console::Access access = access_of(arguments);
  if (arguments.map) shared.state.default_to(arguments.map->native() + ".state");
  std::optional<sim::Scenario> scenario =
      shared.link ? std::nullopt : std::optional(scenario_of(arguments));
  console::Setup setup{.robot = scenario ? scenario->robot : robot_for_link(shared)};
  setup.options = scenario ? scenario->settings : driving_options(shared, setup.robot);
  if (arguments.tiles) setup.tiles.emplace(*arguments.tiles, arguments.tiles_credit);
  if (WorkFiles* work = shared.state.work()) {
    setup.options.agenda = work->open_agenda();
    setup.keep_stop = [work] { work->keep_stop(); };
  } else {
    setup.options.history = std::make_shared<History>();
  }

  Post post(shared, arguments.map, setup.robot, setup.options);
  setup.map_name = post.map_name();
  if (scenario && arguments.is_taught) {
    if (!post.map().graph().vertices().empty()) throw InputError("--taught needs a new map");
    sim::teach_network(*scenario, post.map());
  }
  SandboxKeeper keeper(scenario ? shared.state.folder() : std::nullopt,
                       arguments.scenario.value_or("yard").filename().string());
  Navigator& navigator =
      post.begin(scenario ? place_robot(arguments, keeper, post.map(), *scenario, setup)
                          : std::vector<Goal>{});

  console::Console* shown = nullptr;
  std::unique_ptr<links::Link> link = replayed_link();
  if (!link) {
    auto robot = post.join(scenario ? open_sandbox(arguments, keeper, *scenario)
                                    : open_link(shared, setup.robot));
    auto console = std::make_unique<console::Console>(std::move(robot), keeper.sandbox(),
                                                      post.map(), setup, access, arguments.port);
    tell_user(fmt::format("the console is at {} until Ctrl-C", access.url(console->port())));
    if (const std::string url = access.watch_url(console->port()); !url.empty())
      tell_user("to only watch and stop, open " + url);
    shown = console.get();
    link = shared.flight.record(std::move(console), setup.robot.T_robot_sensor);
  }
  link = shared.state.watch(std::move(link));
  MapWatch watch;
  links::serve(*link, navigator, [&](const Observation& observation, const Command&) {
    watch.look(navigator.status());
    keeper.follow(navigator.status());
    shared.state.save_now_and_then();
    post.follow(observation, [&] {
      if (shown != nullptr) shown->take_map(post.map(), post.map_name());
    });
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
  command.option("--start", arguments.start,
                 "The scenario's place at which the simulated robot begins");
  command.option("--world", arguments.world,
                 "A folder; the simulated robots that are given the same one see each other");
  command.option("--pace", arguments.pace, "Simulated seconds for each real one; 1 by default");
  Post::add_option(command, shared);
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
