#pragma once

#include <algorithm>

#include "retrace/core/random.hpp"
#include "retrace/sim/run.hpp"

namespace retrace::testing {

/// Draws a robot, a route, clutter, noise and faults from a seed.
///
/// The clutter leaves free one hidden way, which swerves smoothly about the route, by the margin
/// and 0.1 m more. So there is a way through, unless a wall has been put across the corridor.
class RandomScenario {
 public:
  explicit RandomScenario(int seed) : random_(seed) {
    scenario_.settings.seed = seed;
    scenario_.mode = chance(0.3) ? sim::Mode::repeat : sim::Mode::follow;
    draw_robot();
    draw_route();
    draw_hidden_way();
    draw_clutter();
    draw_faults();
    if (chance(0.05)) close_corridor();
    draw_flaws();
    draw_rear_laser();
    draw_lies();
    draw_weather();
  }

  const sim::Scenario& scenario() const { return scenario_; }
  bool has_way_through() const { return has_way_through_; }
  /// It then need not find its way on.
  bool is_carried() const { return is_carried_; }

  sim::Result run(const sim::Observer& observer = {}) const {
    if (scenario_.mode == sim::Mode::follow) return sim::follow(scenario_, observer);
    MemoryMap map;
    sim::teach(scenario_, map);
    return sim::repeat(scenario_, map, observer);
  }

 private:
  bool chance(double share) { return random_.uniform() < share; }
  double either_way(double value) { return chance(0.5) ? value : -value; }

  void draw_robot() {
    Robot& robot = scenario_.robot;
    const double length = random_.uniform(0.5, 1.4);
    const double half_width = length * random_.uniform(0.25, 0.42);
    robot.drive = chance(0.4) ? Drive::ackermann : Drive::differential;
    const double rear = length * (robot.is_car() ? 0.17 : random_.uniform(0.3, 0.5));
    robot.footprint = Footprint::box(-rear, length - rear, half_width);
    robot.wheelbase = 0.65 * length;
    robot.limits = {.speed = random_.uniform(0.7, 2),
                    .reverse_speed = 0.5,
                    .accel = random_.uniform(0.7, 2),
                    .turn_rate = random_.uniform(1, 2),
                    .turn_accel = random_.uniform(2, 5),
                    .steer = random_.uniform(0.45, 0.6),
                    .steer_rate = random_.uniform(1, 3)};
    robot.lag = random_.uniform(0.05, 0.3);
    robot.T_robot_sensor = {{0.2 * length, 0, 0.3}};
    scenario_.settings.margin = random_.uniform(0.15, 0.35);
    scenario_.actuators = {.lag_factor = random_.uniform(0.7, 1.4),
                           .speed_gain = random_.uniform(0.95, 1.03),
                           .turn_gain = random_.uniform(0.88, 1.03),
                           .steer_offset = random_.uniform(-0.01, 0.01)};
    scenario_.laser.noise = random_.uniform(0.005, 0.02);
    scenario_.laser.field_of_view = chance(0.3) ? 1.5 * kPi : 2 * kPi;
    scenario_.odometry.scale_error = random_.uniform(-0.03, 0.03);
    scenario_.odometry.yaw_drift = random_.uniform(-0.01, 0.01);
    scenario_.start_offset = {{random_.uniform(-0.2, 0.2), random_.uniform(-0.2, 0.2)},
                              random_.uniform(-0.2, 0.2)};
  }

  void draw_route() {
    const Robot& robot = scenario_.robot;
    const double tightest = std::max(2.2 * robot.least_turn_radius(), 1.5);
    const auto arcs = [&](int count) {
      for (int i = 0; i < count; ++i) {
        const double length = random_.uniform(4, 8);
        moves_.push_back(
            {length, std::clamp(random_.normal(0.9), -length / tightest, length / tightest)});
      }
    };
    moves_.push_back({3, 0});
    arcs(2);
    if (!robot.is_car() && chance(0.3))
      moves_.push_back({0, either_way(random_.uniform(0.6, 1.8))});
    if (chance(0.15)) moves_.push_back({-random_.uniform(2, 3), either_way(0.5)});
    arcs(2);
    moves_.push_back({3, 0});
    scenario_.route = sim::route_of_moves(moves_);
  }

  /// Between two stops, the offset is a sine under an envelope, within half the robot's steering.
  void draw_hidden_way() {
    std::vector<sim::Move> run;
    Pose2 start;
    const auto swerve = [&] {
      const std::vector<Waypoint> part = sim::route_of_moves(run, start);
      const double length = sim::length_of(part);
      const double frequency = 2 * kPi / random_.uniform(11, 18);
      const double curvature = 0.4 / std::max(scenario_.robot.least_turn_radius(), 1.0);
      const double amplitude =
          length < 6 ? 0 : std::min(1.2, curvature / square(frequency + 2 * kPi / length));
      const double phase = random_.uniform(0, 2 * kPi);
      const auto at = [&](std::size_t i) {
        const double share = static_cast<double>(i) / static_cast<double>(part.size() - 1);
        const double envelope = std::min(1.5 * square(std::sin(kPi * share)), 1.0);
        return part[i].pose *
               Vec2{0, amplitude * envelope * std::sin(frequency * share * length + phase)};
      };
      for (std::size_t i = 0; i < part.size(); ++i) {
        const bool is_inner = amplitude > 0 && i > 0 && i + 1 < part.size();
        way_.push_back({at(i), is_inner ? angle_of(at(i + 1) - at(i - 1)) : part[i].pose.yaw});
      }
      start = part.back().pose;
      run.clear();
    };
    for (const sim::Move& move : moves_) {
      if (move.length <= 0 && !run.empty()) swerve();
      run.push_back(move);
      if (move.length <= 0) swerve();
    }
    swerve();
    way_.push_back(scenario_.start_offset);
  }

  bool leaves_free(const sim::Shape& shape, const Pose2& pose, double gap) const {
    const Footprint& body = scenario_.robot.footprint;
    return shape.distance_to(pose.position) > body.radius() + gap ||
           sim::gap_between(shape, body, pose) > gap;
  }

  sim::Shape shape_beside_route(double least, double most) {
    const double along = random_.uniform(0, sim::length_of(scenario_.route));
    const Pose2 place =
        sim::pose_along(scenario_.route, along) *
        Pose2{{0, either_way(random_.uniform(least, most))}, random_.uniform(0, kPi)};
    if (chance(0.5)) return sim::disc(place.position, random_.uniform(0.03, 0.6));
    return sim::box(place, {random_.uniform(0.1, 1.8), random_.uniform(0.05, 0.7)});
  }

  void draw_clutter() {
    const auto is_off_way = [&](const sim::Shape& shape) {
      return std::all_of(way_.begin(), way_.end(), [&](const Pose2& pose) {
        return leaves_free(shape, pose, scenario_.settings.margin + 0.1);
      });
    };
    const auto is_on_route = [&](const sim::Shape& shape) {
      return !std::all_of(scenario_.route.begin(), scenario_.route.end(),
                          [&](const Waypoint& at) { return leaves_free(shape, at.pose, 0.1); });
    };
    for (int i = 0; i < 45; ++i) {
      const sim::Shape landmark = shape_beside_route(1.5, 7);
      if (is_off_way(landmark) && !is_on_route(landmark)) scenario_.world.push_back({landmark});
    }
    const auto wanted = static_cast<std::size_t>(random_.uniform(3, 14));
    for (int tries = 0; tries < 400 && scenario_.obstacles.size() < wanted; ++tries) {
      const sim::Shape obstacle = shape_beside_route(0, 2);
      if (is_off_way(obstacle) && (is_on_route(obstacle) || chance(0.1)))
        scenario_.obstacles.push_back({obstacle});
    }
  }

  void draw_faults() {
    using Kind = sim::Fault::Kind;
    const auto maybe = [&](Kind kind, double duration, double size) {
      const double at = random_.uniform(2, 20);
      if (chance(0.15))
        scenario_.faults.push_back({.kind = kind, .at = at, .duration = duration, .size = size});
    };
    maybe(Kind::silent_lidar, random_.uniform(0.3, 4), 0);
    // With no map, a blinded lidar cannot be told from an empty field.
    if (scenario_.mode == sim::Mode::repeat) maybe(Kind::blind_lidar, random_.uniform(0.3, 4), 0);
    maybe(Kind::odometry_jump, 0, random_.uniform(-1, 1));
    maybe(Kind::odometry_slip, random_.uniform(0.5, 2), random_.uniform(1.2, 2));
    maybe(Kind::late_message, 0.1, random_.uniform(0.2, 0.8));
    maybe(Kind::clock_jump, 0, either_way(random_.uniform(5, 1000)));
    scenario_.time_limit = 90 + 4 * sim::length_of(scenario_.route) / scenario_.robot.limits.speed;
  }

  /// The robot file states none of them.
  void draw_flaws() {
    scenario_.actuators.delay = random_.uniform(0, 0.3);
    scenario_.actuators.dead_band = random_.uniform(0, 0.06);
    if (!scenario_.robot.is_car()) scenario_.odometry.turn_slip = random_.uniform(0.8, 1);
    scenario_.mount_error.yaw = random_.uniform(-0.02, 0.02);
  }

  /// A third of the robots whose laser leaves a blind sector behind them have a second one.
  void draw_rear_laser() {
    if (!chance(0.33) || scenario_.laser.field_of_view > 1.9 * kPi) return;
    const double rear = scenario_.robot.footprint.low().x;
    const double height = chance(0.5) ? 0.3 : 0.15;
    scenario_.robot.sensors = {{.name = "rear",
                                .T_robot_sensor = Pose3::from_euler({rear, 0, height}, {0, 0, kPi}),
                                .rate = random_.uniform(5, 10)}};
    scenario_.sensors = {{.name = "rear", .laser = {.beams = 360, .field_of_view = kPi}}};
  }

  void draw_lies() {
    using Kind = sim::Fault::Kind;
    const auto maybe = [&](double share, sim::Fault fault) {
      fault.at = random_.uniform(2, 20);
      fault.duration = random_.uniform(0.3, 5);
      if (chance(share)) scenario_.faults.push_back(std::move(fault));
    };
    maybe(0.15, {.kind = Kind::frozen_lidar});
    maybe(0.08, {.kind = Kind::covered_lidar});
    maybe(0.15, {.kind = Kind::covered_lidar,
                 .bearing = random_.uniform(-kPi, kPi),
                 .width = random_.uniform(0.05, kPi)});
    maybe(0.1, {.kind = Kind::stuck_clock});
    maybe(0.1, {.kind = Kind::frozen_wheels});
    scenario_.odometry.gyro = chance(0.3);
    maybe(scenario_.odometry.gyro ? 0.4 : 0, {.kind = Kind::frozen_gyro});
    for (const Kind kind : {Kind::silent_lidar, Kind::frozen_lidar, Kind::covered_lidar}) {
      maybe(scenario_.sensors.empty() ? 0 : 0.25, {.kind = kind, .sensor = "rear"});
    }
    is_carried_ = chance(0.1) && scenario_.mode == sim::Mode::repeat;
    if (is_carried_) {
      maybe(1, {.kind = Kind::carried, .size = either_way(random_.uniform(2, 6))});
      scenario_.time_limit = std::min(scenario_.time_limit, 80.0);
    }
    if (chance(0.1)) {
      scenario_.laser.least_range = random_.uniform(0.2, 0.5);
      scenario_.laser.says_too_close = chance(0.5);
    }
  }

  /// It lasts the whole drive, and a thin pole stands where the clutter's first disc did.
  void draw_weather() {
    using Kind = sim::Fault::Kind;
    const auto always = [&](sim::Fault fault) {
      fault.at = random_.uniform(0, 5);
      fault.duration = sim::kNever;
      scenario_.faults.push_back(std::move(fault));
    };
    if (chance(0.1)) {
      always({.kind = Kind::speckle,
              .size = random_.uniform(0.05, 0.2),
              .bearing = random_.uniform(-kPi, kPi),
              .width = 0.3});
    }
    if (chance(0.1)) {
      for (const double bearing : {-kPi / 4, kPi / 4})
        always({.kind = Kind::seam, .size = random_.uniform(1.5, 5), .bearing = bearing});
    }
    if (!chance(0.25)) return;
    always({.kind = Kind::speckle, .size = random_.uniform(0.002, 0.02)});
    for (sim::Body& body : scenario_.obstacles) {
      if (body.shape.kind != sim::Shape::Kind::disc) continue;
      body.shape.radius = 0.02;
      break;
    }
  }

  void close_corridor() {
    scenario_.obstacles.push_back({sim::box(sim::pose_along(scenario_.route, 9), {0.05, 7})});
    scenario_.time_limit = 40;
    has_way_through_ = false;
  }

  Random random_;
  sim::Scenario scenario_;
  std::vector<sim::Move> moves_;
  std::vector<Pose2> way_;
  bool has_way_through_ = true;
  bool is_carried_ = false;
};

}  // namespace retrace::testing
