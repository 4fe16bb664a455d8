#include "retrace/cli/support/post.hpp"

#include <fmt/core.h>

#include <utility>

#include "retrace/cli/support/map_watch.hpp"
#include "retrace/core/checked.hpp"
#include "retrace/links/fleet/link.hpp"
#include "retrace/navigation/agenda.hpp"
#include "retrace/store/map_file.hpp"

namespace retrace::cli {

void Post::add_option(Parser& command, SharedArguments& arguments) {
  command.option("--fleet", arguments.fleet,
                 "Take VDA 5050 orders through this broker: mqtt://HOST:PORT, or mqtts://");
}

Post::Post(const SharedArguments& arguments, const std::optional<std::filesystem::path>& path,
           Robot robot, NavigationOptions options)
    : arguments_(arguments),
      robot_(std::move(robot)),
      options_(std::move(options)),
      path_(path.value_or("")) {
  std::filesystem::path in_use = path_;
  if (arguments.fleet) {
    if (!replayed_mount()) {
      fleet::require_network();
      link_options_ = fleet_options(arguments);
      address_ = fleet::prepare(*arguments.fleet, link_options_);
      if (!address_.password.empty() && !address_.has_tls)
        tell_user("the broker's password crosses the network in the clear; mqtts:// would hide it");
    }
    FleetOptions& fleet = options_.fleet;
    shelf_ = std::make_unique<fleet::Shelf>(path_, MapEdition{fleet.map_id, fleet.map_version});
    const MapEdition enabled = shelf_->enabled();
    fleet.is_member = true;
    fleet.map_id = enabled.id;
    fleet.map_version = enabled.version;
    in_use = shelf_->path_of(enabled);
    if (in_use != path_)
      tell_user(fmt::format("the fleet has enabled {}, which is {}", map_name(), in_use.string()));
    // These are what one navigator leaves to the next.
    if (!options_.agenda) options_.agenda = std::make_shared<Agenda>();
    if (!options_.memory) options_.memory = std::make_shared<RobotMemory>();
  }
  map_ = in_use != path_ ? edit_map(in_use)
         : path          ? open_or_create_map(in_use)
                         : std::make_unique<MemoryMap>();
}

Post::~Post() = default;

std::string Post::map_name() const {
  if (!shelf_ || shelf_->enabled().file.empty()) return path_.filename();
  return fmt::format("{}, version {}", options_.fleet.map_id, options_.fleet.map_version);
}

Navigator& Post::begin(const std::vector<Goal>& goals) {
  return navigator_.emplace(make_mission(*map_, robot_, options_, goals), robot_, options_);
}

std::unique_ptr<links::Link> Post::join(std::unique_ptr<links::Link> robot) {
  if (!shelf_ || replayed_mount()) return robot;
  auto link = std::make_unique<fleet::Link>(
      std::move(robot), fleet::Membership{address_, link_options_, robot_, options_, tell_user},
      *shelf_);
  link_ = link.get();
  return link;
}

void Post::follow(const Observation& observation, const std::function<void()>& on_switch) {
  const std::optional<MapEdition>& edition = observation.fleet.next_map;
  if (!shelf_ || !edition) return;
  std::string fault;
  const std::unique_ptr<Map> earlier = try_to_open(*edition, fault);
  if (link_ != nullptr) link_->end_switch(fault);
  tell_user(earlier ? "the map is now " + map_name() : "the map stays as it was: " + fault);
  if (earlier && on_switch) on_switch();
}

/// Returns the map that has been replaced; or null, with the fault, where nothing has changed.
std::unique_ptr<Map> Post::try_to_open(const MapEdition& edition, std::string& fault) try {
  const std::filesystem::path path = shelf_->path_of(edition);
  arguments_.flight.add_beside("--map", path_, path);
  std::unique_ptr<Map> map = edit_map(path);
  const std::vector<Run>& runs = map_->graph().runs();
  if (!runs.empty() && runs.front().sensor != map->graph().runs().front().sensor)
    throw InputError("that map was taught with another kind of sensor");
  NavigationOptions options = options_;
  options.fleet.map_id = edition.id;
  options.fleet.map_version = edition.version;
  options.jobs.resume = true;
  MapWatch().finish(checked(navigator_));
  Navigator successor(make_mission(*map, robot_, options), robot_, options);
  shelf_->enable(edition);
  checked(navigator_) = std::move(successor);
  options_ = std::move(options);
  return std::exchange(map_, std::move(map));
} catch (const std::runtime_error& error) {
  fault = error.what();
  return nullptr;
}

}  // namespace retrace::cli
