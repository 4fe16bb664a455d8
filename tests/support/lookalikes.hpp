#pragma once

#include "retrace/core/random.hpp"
#include "retrace/navigation/mission.hpp"
#include "retrace/sim/drives/mission.hpp"
#include "retrace/sim/routes.hpp"
#include "retrace/sim/simulator.hpp"

// Sites whose lanes look alike, and robots that are switched on or put down in them.

namespace retrace::testing {

/// Parallel lanes along x, of which the first few are taught, to and fro.
struct Lanes {
  int count = 6;
  int taught = 4;
  double pitch = 3;
  double length = 30;

  std::vector<Waypoint> route() const {
    std::vector<sim::Move> moves;
    for (int lane = 0; lane < taught; ++lane) {
      if (lane > 0) moves.push_back({pitch / 2 * kPi, lane % 2 == 1 ? kPi : -kPi});
      moves.push_back({length + 4});
    }
    return sim::route_of_moves(moves, {{-2, 0}});
  }
};

/// Trees every 1.5 m, each planted `jitter` off its place.
inline sim::Scenario orchard(const Lanes& lanes, double jitter, std::uint64_t seed) {
  Random random(seed);
  sim::Scenario scenario{.route = lanes.route()};
  for (int row = 0; row <= lanes.count; ++row) {
    for (int tree = 0; tree * 1.5 <= lanes.length; ++tree) {
      const Vec2 error{random.normal(jitter), random.normal(jitter)};
      scenario.world.push_back(
          {sim::disc(Vec2{1.5 * tree, (row - 0.5) * lanes.pitch} + error, 0.08)});
    }
  }
  return scenario;
}

/// Solid racks in a hall, with pallets left along them. A share `moved` of those stand elsewhere
/// than the seed alone would put them.
inline sim::Scenario warehouse(const Lanes& lanes, std::uint64_t seed, double moved = 0) {
  constexpr double kPalletSpacing = 2;
  sim::Scenario scenario{.route = lanes.route()};
  const Vec2 low{-7, -lanes.pitch};
  const Vec2 high{lanes.length + 9, lanes.count * lanes.pitch + 1};
  scenario.world = {
      {.shape = sim::wall({low, {high.x, low.y}, high, {low.x, high.y}, low}), .height = 6}};
  Random taught(seed);
  Random overnight(seed + 1000);
  for (int rack = 0; rack <= lanes.count; ++rack) {
    const double y = (rack - 0.5) * lanes.pitch;
    scenario.world.push_back(
        {.shape = sim::box({{lanes.length / 2, y}}, {lanes.length, 0.6}), .height = 5});
    for (int slot = 0; slot < 2 * static_cast<int>(lanes.length / kPalletSpacing); ++slot) {
      const auto pallet = [&](Random& random) {
        const Pose2 pose{
            {(0.5 * (slot - slot % 2) + 0.5) * kPalletSpacing + random.uniform(-0.35, 0.35),
             y + (slot % 2 == 0 ? 1 : -1) * random.uniform(0.72, 0.85)},
            random.normal(0.06)};
        return random.uniform() < 0.4 ? std::optional(pose) : std::nullopt;
      };
      const std::optional<Pose2> before = pallet(taught);
      const std::optional<Pose2> after = pallet(overnight);
      if (const std::optional<Pose2>& now = overnight.uniform() < moved ? after : before)
        scenario.world.push_back({.shape = sim::box(*now, {1.2, 0.8}), .height = 1.4});
    }
  }
  return scenario;
}

/// A map, and where its vertices truly are.
struct TaughtSite {
  explicit TaughtSite(const sim::Scenario& scenario) {
    sim::teach_network(scenario, map, [&](const sim::Step& step) {
      T_world_vertex.resize(map.graph().vertices().size(), step.sample.pose);
    });
  }

  Pose2 in_world(const Whereabouts& robot) const {
    return T_world_vertex[robot.vertex] * robot.T_vertex_robot.mean.planar();
  }
  /// The nearest point of a way, as an operator would tap it.
  Target tapped_at(Vec2 point) const {
    Target nearest;
    double least = std::numeric_limits<double>::infinity();
    for (VertexId id = 0; id + 1 < T_world_vertex.size(); ++id) {
      const Vec2 from = T_world_vertex[id].position;
      const Vec2 to = T_world_vertex[id + 1].position;
      const double share = nearest_share(point, from, to);
      const double gap = distance(point, lerp(from, to, share));
      if (gap >= least) continue;
      least = gap;
      nearest = {.vertex = id, .along = 0.99 * share * map.graph().length_after(id)};
    }
    return nearest;
  }

  MemoryMap map;
  std::vector<Pose2> T_world_vertex;
};

/// A robot with no goal, which is pushed or carried about a world that need not be the taught one.
class Foundling {
 public:
  Foundling(const TaughtSite& site, sim::Scenario world, const Pose2& pose)
      : site_(site),
        world_(std::move(world)),
        navigator_(make_mission(site.map, world_.robot, world_.settings), world_.robot,
                   world_.settings) {
    put_at(pose);
  }

  /// Its wheels know nothing of it.
  void put_at(const Pose2& pose) {
    world_.start_offset = between(world_.route.front().pose, pose);
    ++world_.settings.seed;
    simulator_ = std::make_unique<sim::Simulator>(world_, sim::Phase::drive);
    T_odom_new_.reset();
    unnoticed_ = 0;
  }
  void tell(const Goal& goal) { goals_.push_back(goal); }

  /// One step, after which it is pushed forwards by `push`.
  void step(double push = 0) {
    Observation observation = simulator_->observe();
    const Pose2 odom = observation.odom.value_or(Pose2{});
    T_odom_new_ = T_odom_new_.value_or(odom_ * odom.inverse());
    observation.odom = odom_ = *T_odom_new_ * odom;
    observation.t = t_ += world_.period;
    observation.goals = std::exchange(goals_, {});
    command_ = navigator_.step(observation);
    const Pose2 truth = simulator_->truth().pose;
    const std::optional<Whereabouts>& robot = mission().robot;
    const Pose2 error = robot ? between(truth, site_.in_world(*robot)) : Pose2{};
    is_right_ = robot && norm(error.position) < 0.3 && std::abs(error.yaw) < 0.1;
    // For three scans after it is carried off, it may reckon on from its old place.
    const bool is_sure = navigator_.status().estimate.state == Localization::localized;
    if (robot && !is_right_ && (is_sure || ++unnoticed_ > 3)) was_wrong_ = true;
    simulator_->carry_to(truth * Pose2{{push, 0}});
  }
  /// Until it has the right place, or for so long. Returns the time that it took.
  double wait(double seconds) {
    const double began = t_;
    do {
      step();
    } while (!is_right_ && t_ - began < seconds);
    return t_ - began;
  }

  bool is_right() const { return is_right_; }
  /// Whether it has ever claimed a wrong place.
  bool was_wrong() const { return was_wrong_; }
  const MissionState& mission() const { return *navigator_.status().mission; }
  const Command& command() const { return command_; }

 private:
  const TaughtSite& site_;
  sim::Scenario world_;
  Navigator navigator_;
  std::unique_ptr<sim::Simulator> simulator_;
  std::vector<Goal> goals_;
  Command command_;
  double t_ = 0;
  Pose2 odom_;
  std::optional<Pose2> T_odom_new_;
  int unnoticed_ = 0;
  bool is_right_ = false;
  bool was_wrong_ = false;
};

}  // namespace retrace::testing
