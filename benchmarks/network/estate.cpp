// The field test of Paton et al., "I Can See for Miles and Miles", in the simulator.

#include <fmt/core.h>

#include <algorithm>
#include <fstream>

#include "common/stopwatch.hpp"
#include "network/studies.hpp"
#include "retrace/core/checked.hpp"
#include "retrace/core/random.hpp"
#include "retrace/map/display.hpp"
#include "retrace/navigation/mission.hpp"
#include "retrace/sim/drives/mission.hpp"
#include "retrace/sim/scenery.hpp"
#include "retrace/sim/scoring/network_gauge.hpp"
#include "retrace/store/map_file.hpp"

namespace retrace::bench {
namespace {

namespace fs = std::filesystem;

constexpr int kRows = 12;
constexpr double kBendRadius = 5;
constexpr double kDay = 86400;
constexpr int kLandmarks = 2000;
constexpr double kDailyChange = 0.1;
constexpr double kObstacleSpacing = 80;
/// A robot that has stood this long gets help, s.
constexpr double kHelpComesAfter = 120;
/// So does one that is still driving to and fro after this long, s.
constexpr double kLongestErrand = 3600;

std::vector<sim::Body> landmarks(const sim::Scenario& scenario, std::uint64_t seed) {
  return sim::scatter(
      {.count = kLandmarks, .boxes = true, .size = {0.3, 2}, .gap = {3, 9}, .seed = seed},
      stations_of(scenario, sim::kScatterSpacing));
}

/// A perimeter of 410 by 300 m, and winding rows across it that merge into its far side.
sim::Scenario estate() {
  const sim::Move bend{kBendRadius * kPi / 2, kPi / 2};
  sim::Scenario scenario{
      .route = sim::route_of_moves({{400}, bend, {290}, bend, {400}, bend, {290}, bend}),
      .closes_loop = true,
      .places = {{"dock", {2, 0}}, {"east", {405, 150}}, {"west", {-5, 150}}}};
  for (int row = 0; row < kRows; ++row) {
    const double swing = 0.1 + 0.02 * row;
    std::vector<sim::Move> moves{
        bend, {20, swing}, {40, -2 * swing}, {40, 2 * swing}, {20, -swing}};
    const Pose2 start{{25.0 + 31 * row, 0}};
    const Pose2 reached = sim::route_of_moves(moves, start).back().pose;
    moves.insert(moves.end(), {{300 - kBendRadius - reached.position.y}, bend});
    scenario.branches.push_back({sim::route_of_moves(moves, start), true});
    for (const int along : {15, 290}) {
      scenario.places.push_back({fmt::format("row {} at {} m", row + 1, along),
                                 sim::pose_along(scenario.branches.back().route, along).position});
    }
  }
  scenario.world = landmarks(scenario, 1);
  return scenario;
}

/// Things on the way, and one row shut from side to side.
std::vector<sim::Body> days_obstacles(const sim::Scenario& scenario, Random& random) {
  const std::vector<Pose2> stations = stations_of(scenario, 1);
  std::vector<sim::Body> bodies;
  const auto add = [&](const Pose2& pose, sim::Shape shape) {
    const auto is_near = [&](const sim::Place& place) {
      return distance(place.position, pose.position) < 6;
    };
    if (std::none_of(scenario.places.begin(), scenario.places.end(), is_near))
      bodies.push_back({std::move(shape)});
  };
  for (double along = 0; along < static_cast<double>(stations.size()); along += kObstacleSpacing) {
    const Pose2 pose = stations[random.bits() % stations.size()] *
                       Pose2{{0, random.uniform(-0.8, 0.8)}, random.uniform(0, kPi)};
    add(pose, random.uniform() < 0.5
                  ? sim::disc(pose.position, random.uniform(0.1, 0.5))
                  : sim::box(pose, {random.uniform(0.3, 1.4), random.uniform(0.3, 0.8)}));
  }
  const Pose2 gate =
      sim::pose_along(scenario.branches[random.bits() % kRows].route, random.uniform(30, 275));
  add(gate, sim::box(gate, {0.2, 8}));
  return bodies;
}

/// As many goals as there are places, each at random, so that some ways lie undriven for days. The
/// numbers are those of the estate's places.
std::vector<std::size_t> days_goals(std::size_t places, Random& random) {
  std::vector<std::size_t> goals;
  for (std::size_t at = 0; goals.size() < places; goals.push_back(at))
    at = (at + 1 + random.bits() % (places - 1)) % places;
  return goals;
}

struct Totals {
  double autonomous = 0;
  double manual = 0;
  int goals = 0;
  int interventions = 0;
  int collisions = 0;
  int detours = 0;
  double least_clearance = sim::kGreatestClearance;
  double blind = 0;
  double squared_error = 0;  ///< Times the distance, away from obstacles
  double free_distance = 0;
};

/// One day's driving from place to place.
class Shift {
 public:
  Shift(sim::Scenario scenario, Map& map, double start_time, Totals& totals)
      : scenario_(std::move(scenario)), map_(map), start_time_(start_time), totals_(totals) {
    gauge_.add(scenario_.route);
    for (const sim::Branch& branch : scenario_.branches) gauge_.add(branch.route);
    put_robot_at(scenario_.places.front());
  }

  void drive_to(const sim::Place& place) {
    goals_.push_back({.targets = {{place.name}}});
    ++totals_.goals;
    route_.reset();
    std::string trouble;
    for (double still = 0, spent = 0; trouble.empty(); spent += scenario_.period) {
      const Command command = step();
      const sim::Truth& truth = checked(simulator_).truth();
      still = std::abs(truth.velocity.speed) < 0.05 ? still + scenario_.period : 0;
      const bool is_there = distance(truth.pose.position, place.position) < 0.5;
      if (command.state == DriveState::arrived && is_there) return;
      if (command.state == DriveState::arrived) trouble = "arrived elsewhere";
      if (still > kHelpComesAfter) trouble = command.reason + ", for too long";
      if (spent > kLongestErrand) trouble = "still on its way after an hour";
      if (truth.clearance <= 0) trouble = "collided";
    }
    const Vec2 at = checked(simulator_).truth().pose.position;
    fmt::print(stderr, "seed {}, at {:.1f}, {:.1f} on the way to {}: {}\n", scenario_.settings.seed,
               at.x, at.y, place.name, trouble);
    totals_.collisions += trouble == "collided" ? 1 : 0;
    ++totals_.interventions;
    totals_.manual +=
        std::max(checked(navigator_).status().mission->distance_left, distance(at, place.position));
    put_robot_at(place);
  }

  void finish() { checked(navigator_).finish(); }

 private:
  void put_robot_at(const sim::Place& place) {
    scenario_.start_offset = {place.position, 0};
    simulator_.emplace(scenario_, sim::Phase::drive);
    navigator_.emplace(make_mission(map_, scenario_.robot, scenario_.settings), scenario_.robot,
                       scenario_.settings);
    goals_ = {{.kind = GoalKind::here, .targets = {{place.name}}}};
  }

  Command step() {
    Observation observation = checked(simulator_).observe();
    observation.t += start_time_;
    observation.goals = std::exchange(goals_, {});
    Command command = checked(navigator_).step(observation);
    const Vec2 before = checked(simulator_).truth().pose.position;
    checked(simulator_).advance(command);

    const sim::Truth& truth = checked(simulator_).truth();
    const Status& status = checked(navigator_).status();
    const double stride = distance(before, truth.pose.position);
    totals_.autonomous += stride;
    totals_.least_clearance = std::min(totals_.least_clearance, truth.clearance);
    if (status.estimate.state != Localization::localized) totals_.blind += stride;
    if (const auto& route = status.mission->route; route && route != route_) {
      totals_.detours += std::exchange(route_, route) ? 1 : 0;
    }
    const auto is_near = [&](const sim::Body& body) { return body.shape.distance_to(before) < 8; };
    if (std::none_of(scenario_.obstacles.begin(), scenario_.obstacles.end(), is_near)) {
      totals_.squared_error += stride * square(gauge_.place(truth.pose).lateral_error);
      totals_.free_distance += stride;
    }
    return command;
  }

  sim::Scenario scenario_;
  Map& map_;
  double start_time_;
  Totals& totals_;
  sim::NetworkGauge gauge_;
  std::optional<sim::Simulator> simulator_;
  std::optional<Navigator> navigator_;
  std::vector<Goal> goals_;
  std::shared_ptr<const NetworkRoute> route_;
};

}  // namespace

void teach_estate(const fs::path& folder) {
  create_directories(folder);
  const std::unique_ptr<Map> map = create_map(folder / "estate.retrace");
  sim::teach_network(estate(), *map);
  const PoseGraph& graph = map->graph();
  fmt::print("taught {:.2f} km in {} drives, with {} loops: {:.1f} MB\n",
             map::taught_length(*map) / 1000, graph.runs().size(),
             graph.edges().size() + 1 - graph.vertices().size(),
             static_cast<double>(file_size(folder / "estate.retrace")) / 1e6);
}

void time_estate_starts(const fs::path& folder) {
  constexpr int kStarts = 40;
  constexpr int kMostSteps = 100;
  const std::unique_ptr<const Map> map = open_map(folder / "estate.retrace");
  sim::Scenario scenario = estate();
  const std::vector<Pose2> stations = stations_of(scenario, 1);
  Random random(1);
  std::vector<double> waits;
  std::vector<double> times;
  for (int start = 0; start < kStarts; ++start) {
    scenario.start_offset = stations[random.bits() % stations.size()] *
                            Pose2{{0, random.uniform(-0.5, 0.5)}, random.uniform(-kPi, kPi)};
    sim::Simulator simulator(scenario, sim::Phase::drive);
    Navigator navigator(make_mission(*map, scenario.robot, {}), scenario.robot, {});
    double time = 0;
    int steps = 0;
    for (; steps < kMostSteps && !navigator.status().estimate.T_map_robot; ++steps) {
      const Observation observation = simulator.observe();
      const Stopwatch watch;
      simulator.advance(navigator.step(observation));
      time += watch.milliseconds() / 1000;
    }
    waits.push_back(steps * scenario.period);
    times.push_back(time);
  }
  std::ranges::sort(waits);
  std::ranges::sort(times);
  fmt::print(
      "{} cold starts: median {:.1f} s and longest {:.1f} s at 10 Hz; processor time {:.2f} s and "
      "{:.2f} s\n",
      kStarts, waits[kStarts / 2], waits.back(), times[kStarts / 2], times.back());
}

void drive_shard(const fs::path& folder, int shard, int days) {
  const fs::path path = folder / fmt::format("shard-{}.retrace", shard);
  copy_file(folder / "estate.retrace", path, fs::copy_options::overwrite_existing);
  const std::unique_ptr<Map> map = edit_map(path);
  sim::Scenario scenario = estate();
  scenario.settings.network.remember = true;
  Random random(shard);
  Totals totals;
  for (int day = 1; day <= days; ++day) {
    scenario.settings.seed = 1000 * shard + day;
    const std::vector<sim::Body> newer = landmarks(scenario, scenario.settings.seed);
    for (std::size_t i = 0; i < std::min(newer.size(), scenario.world.size()); ++i) {
      if (random.uniform() < kDailyChange) scenario.world[i] = newer[i];
    }
    scenario.obstacles = days_obstacles(scenario, random);
    Shift shift(scenario, *map, day * kDay, totals);
    for (const std::size_t place : days_goals(scenario.places.size(), random))
      shift.drive_to(scenario.places[place]);
    shift.finish();
  }
  std::ofstream(folder / fmt::format("shard-{}.txt", shard)) << fmt::format(
      "{} {} {} {} {} {} {} {} {} {} {}\n", totals.autonomous, totals.manual, totals.goals,
      totals.interventions, totals.collisions, totals.detours, totals.least_clearance, totals.blind,
      totals.squared_error, totals.free_distance, file_size(path));
}

bool merge_shards(const fs::path& folder) {
  Totals sum;
  double largest_map = 0;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder)) {
    if (entry.path().extension() != ".txt") continue;
    Totals one;
    double bytes = 0;
    if (!(std::ifstream(entry.path()) >> one.autonomous >> one.manual >> one.goals >>
          one.interventions >> one.collisions >> one.detours >> one.least_clearance >> one.blind >>
          one.squared_error >> one.free_distance >> bytes)) {
      throw std::runtime_error(entry.path().string() + " is not a shard's result");
    }
    for (const auto part : {&Totals::autonomous, &Totals::manual, &Totals::blind,
                            &Totals::squared_error, &Totals::free_distance}) {
      sum.*part += one.*part;
    }
    for (const auto part :
         {&Totals::goals, &Totals::interventions, &Totals::collisions, &Totals::detours}) {
      sum.*part += one.*part;
    }
    sum.least_clearance = std::min(sum.least_clearance, one.least_clearance);
    largest_map = std::max(largest_map, bytes);
  }
  fmt::print(
      "{:.1f} km to {} goals: {} collisions, {} interventions, autonomy {:.4f} % of distance\n"
      "{} routes planned anew; least clearance {:.3f} m; {:.1f} m not localized; lateral RMSE away "
      "from obstacles {:.3f} m; largest map {:.1f} MB\n",
      sum.autonomous / 1000, sum.goals, sum.collisions, sum.interventions,
      100 * sum.autonomous / (sum.autonomous + sum.manual), sum.detours, sum.least_clearance,
      sum.blind, std::sqrt(sum.squared_error / sum.free_distance), largest_map / 1e6);
  return sum.collisions == 0;
}

}  // namespace retrace::bench
