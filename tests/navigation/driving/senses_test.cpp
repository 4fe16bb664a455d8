#include "navigation/driving/drives.hpp"
#include "retrace/navigation/follow.hpp"
#include "retrace/sim/simulator.hpp"

namespace retrace::testing {
namespace {

using Kind = sim::Fault::Kind;

constexpr double kOnset = 4;

/// Down a row of posts, 0.2 s late.
sim::Scenario past_posts(double length, std::vector<sim::Fault> faults = {}) {
  sim::Scenario scenario = course({{length}});
  for (int x = -12; x < 24; x += 3) scenario.world.push_back({sim::disc({1.0 * x, 3}, 0.3)});
  scenario.actuators.delay = 0.2;
  scenario.faults = std::move(faults);
  return scenario;
}

sim::Fault for_good(sim::Fault fault) {
  fault.at = kOnset;
  fault.duration = sim::kNever;
  return fault;
}

struct Watched {
  sim::Result result;
  double first_stop = sim::kNever;
  double top_speed = 0;  ///< As commanded, from a second after the onset
  std::vector<SensorHealth> health;

  SensorHealth of(std::string_view name) const {
    const auto found = std::ranges::find(health, name, &SensorHealth::name);
    return found == health.end() ? SensorHealth{.reason = "absent"} : *found;
  }
};

Watched watch(const sim::Scenario& scenario) {
  Watched watched;
  watched.result = sim::follow(scenario, [&](const sim::Step& step) {
    if (step.command.state == DriveState::stopped)
      watched.first_stop = std::min(watched.first_stop, step.sample.t);
    if (step.sample.t > kOnset + 1)
      watched.top_speed = std::max(watched.top_speed, std::abs(step.command.speed));
    watched.health = step.status.health;
  });
  return watched;
}

bool holds(const std::string& text, std::string_view part) {
  return text.find(part) != std::string::npos;
}

TEST(Senses, EachLieStopsTheRobotWithinTheTimeOutAndItGoesOnOnceThatEnds) {
  struct Lie {
    sim::Fault fault;
    const char* sensor;
    Health health;
    const char* words;
  };
  for (const Lie& lie :
       std::vector<Lie>{{{.kind = Kind::frozen_lidar}, "lidar", Health::failed, "frozen"},
                        {{.kind = Kind::covered_lidar}, "lidar", Health::failed, "covered"},
                        {{.kind = Kind::covered_lidar, .bearing = 0.2, .width = 0.5},
                         "lidar",
                         Health::degraded,
                         "sees nothing from -3 to 2"},
                        {{.kind = Kind::stuck_clock}, "clock", Health::failed, "stuck"}}) {
    sim::Scenario scenario = past_posts(12, {for_good(lie.fault)});
    scenario.time_limit = 9;
    const Watched watched = watch(scenario);
    EXPECT_NEAR(watched.first_stop, kOnset + 0.3, 0.21) << lie.words;
    EXPECT_EQ(watched.top_speed, 0) << lie.words;
    EXPECT_EQ(watched.of(lie.sensor).health, lie.health) << lie.words;
    EXPECT_TRUE(holds(watched.result.reason, lie.sensor) && holds(watched.result.reason, lie.words))
        << watched.result.reason;
    scenario.faults[0].duration = 3;
    scenario.time_limit = 0;
    EXPECT_TRUE(arrived(sim::follow(scenario))) << lie.words;
  }
}

TEST(Senses, AWindowThatIsCoveredFromTheStartAllowsNoMotion) {
  for (const sim::Move move : {sim::Move{5, 0}, sim::Move{0, 2}}) {
    sim::Scenario scenario = course({move});
    scenario.faults = {{.kind = Kind::covered_lidar, .duration = sim::kNever, .width = kPi}};
    scenario.time_limit = 4;
    const sim::Result result = sim::follow(scenario);
    EXPECT_EQ(result.samples.back().pose, Pose2{});
    EXPECT_TRUE(holds(result.reason, "lidar does not see the way")) << result.reason;
  }
}

TEST(Senses, ACoveredRearStopsOnlyReversingAndAStrutNothing) {
  const sim::Fault rear = for_good({.kind = Kind::covered_lidar, .bearing = kPi, .width = 1.5});
  const sim::Fault strut{
      .kind = Kind::covered_lidar, .duration = sim::kNever, .bearing = 0.7, .width = 0.15};
  const Watched forwards = watch(past_posts(10, {rear, strut}));
  EXPECT_TRUE(arrived(forwards.result));
  EXPECT_EQ(forwards.first_stop, sim::kNever);
  EXPECT_GT(forwards.top_speed, 1.2);
  EXPECT_EQ(forwards.of("lidar").health, Health::degraded);
  sim::Scenario backwards = past_posts(-10, {rear});
  backwards.time_limit = 7;
  EXPECT_EQ(watch(backwards).top_speed, 0);
}

TEST(Senses, AnEmptyFieldIsNeverFrozenAndZeroCanMeanNoEcho) {
  sim::Scenario scenario = course({{8}});
  EXPECT_EQ(watch(scenario).first_stop, sim::kNever);
  scenario.faults = {{.kind = Kind::covered_lidar, .duration = sim::kNever}};
  scenario.robot.no_echo = NoEcho::zero;
  EXPECT_TRUE(arrived(sim::follow(scenario)));
}

TEST(Senses, SpeedFollowsHowFarItSees) {
  sim::Scenario scenario = past_posts(8);
  scenario.laser.range = 0.9;
  scenario.obstacles = {{sim::box({{6, 0}}, {0.1, 7})}};
  scenario.time_limit = 14;
  const Watched watched = watch(scenario);
  EXPECT_GT(watched.top_speed, 0.4);
  EXPECT_LT(watched.top_speed, 0.75);
  EXPECT_EQ(watched.result.outcome, sim::Outcome::timed_out);
}

TEST(Senses, UnseenSpaceIsEnteredAtACrawlOrNotAtAllButTheTailMaySwing) {
  sim::Scenario scenario = past_posts(-2);
  scenario.laser.field_of_view = kPi;
  const Watched crawled = watch(scenario);
  EXPECT_TRUE(arrived(crawled.result));
  EXPECT_NEAR(crawled.top_speed, 0.19, 0.0101);
  scenario.settings.safety.crawl_speed = 0;
  scenario.time_limit = 10;
  const sim::Result forbidden = sim::follow(scenario);
  EXPECT_EQ(forbidden.distance, 0);
  EXPECT_TRUE(holds(forbidden.reason, "no sensor sees the way behind")) << forbidden.reason;
  scenario.route = sim::route_of_moves({{0, 2}, {2}});
  scenario.time_limit = 0;
  EXPECT_TRUE(arrived(sim::follow(scenario)));
}

TEST(Senses, FrozenWheelsStopItAndThenAllowACrawlWhileAFrozenGyroIsOnlyDropped) {
  const Watched wheels = watch(past_posts(7, {for_good({.kind = Kind::frozen_wheels})}));
  EXPECT_LT(wheels.first_stop, kOnset + 0.55);
  EXPECT_TRUE(arrived(wheels.result));
  EXPECT_LE(wheels.top_speed, 0.2);
  EXPECT_EQ(wheels.of("wheels").health, Health::failed);

  sim::Scenario scenario = course({{6}, {4, 1.5}});
  scenario.odometry.gyro = true;
  EXPECT_EQ(watch(scenario).of("gyro"), SensorHealth{"gyro"});
  scenario.faults = {for_good({.kind = Kind::frozen_gyro})};
  const Watched gyro = watch(scenario);
  EXPECT_EQ(gyro.first_stop, sim::kNever);
  EXPECT_EQ(gyro.of("gyro").health, Health::failed);
}

TEST(Senses, WhatStepsInsideTheLeastRangeIsNotClearedUntilItIsSeenToLeave) {
  for (const bool says_too_close : {true, false}) {
    sim::Scenario scenario = course({{6}});
    scenario.laser = {.least_range = 0.8, .says_too_close = says_too_close};
    scenario.robot.limits.reverse_speed = 0;
    scenario.settings.corridor = 0.1;
    scenario.obstacles = {
        {.shape = sim::disc({1.25, 0}, 0.15), .vanishes = 1},
        {.shape = sim::disc({1.25, 0}, 0.15), .appears = 1, .vanishes = 2, .velocity = {-0.45, 0}},
        {.shape = sim::disc({0.8, 0}, 0.15), .appears = 2, .vanishes = 9},
        {.shape = sim::disc({0.8, 0}, 0.15), .appears = 9, .vanishes = 20, .velocity = {1, 0}}};
    scenario.settings.margin = 0.6;
    scenario.time_limit = 20;
    const sim::Result result = sim::follow(scenario);
    EXPECT_TRUE(arrived(result)) << says_too_close;
    EXPECT_LT(result.samples.at(89).pose.position.x, 0.05) << says_too_close;
  }
}

TEST(Weather, InRainAndSunItKeepsItsPaceAndAvoidsAThinPole) {
  sim::Scenario scenario = past_posts(24);
  scenario.obstacles = {{sim::disc({12, 0.05}, 0.02)}};
  const double dry = sim::follow(scenario).time;
  for (const sim::Fault& fault :
       {sim::Fault{.kind = Kind::speckle, .duration = sim::kNever, .size = 0.01},
        sim::Fault{.kind = Kind::speckle, .duration = sim::kNever, .size = 0.04},
        sim::Fault{.kind = Kind::speckle, .duration = sim::kNever, .size = 0.25, .width = 0.3}}) {
    scenario.faults = {fault};
    const Watched watched = watch(scenario);
    EXPECT_TRUE(arrived(watched.result)) << fault.size;
    EXPECT_EQ(watched.result.stops, 0U) << fault.size;
    EXPECT_LT(watched.result.time, 1.05 * dry) << fault.size;
    EXPECT_GT(watched.result.least_clearance, 0.25) << fault.size;
    EXPECT_EQ(watched.of("lidar").health, Health::degraded) << fault.size;
  }
}

TEST(Weather, ALegThatStepsInCloseCountsInTheSameScan) {
  sim::Scenario scenario =
      past_posts(12, {{.kind = Kind::speckle, .duration = sim::kNever, .size = 0.02}});
  const sim::Sample then = sim::follow(scenario).samples.at(50);
  const Vec2 leg = then.pose * Vec2{1.75, 0};
  scenario.obstacles = {{.shape = sim::disc(leg, 0.05), .appears = then.t}};
  const sim::Result result = sim::follow(scenario, [&](const sim::Step& step) {
    if (step.sample.t != then.t) return;
    EXPECT_TRUE(std::ranges::any_of(step.status.guidance->obstacles,
                                    [&](Vec2 point) { return distance(point, leg) < 0.1; }));
    EXPECT_LT(step.command.speed, then.speed);
  });
  EXPECT_TRUE(arrived(result));
}

TEST(Weather, ASeamIsNeitherAMoverNorAnObstacle) {
  sim::Scenario scenario = past_posts(14);
  for (const double bearing : {-kPi / 4, kPi / 4}) {
    scenario.faults.push_back(
        for_good({.kind = Kind::seam, .size = bearing < 0 ? 1.2 : 4, .bearing = bearing}));
  }
  const sim::Result result = sim::follow(scenario, [](const sim::Step& step) {
    EXPECT_TRUE(step.status.guidance->movers.empty()) << step.sample.t;
  });
  EXPECT_TRUE(arrived(result));
  EXPECT_LT(result.greatest_deviation, 0.05);
}

TEST(Weather, AWallThatIsSeenEndOnOrAtAGrazingAngleIsNoFalseEcho) {
  sim::Scenario scenario = course({{40}});
  for (const double side : {-0.9, 0.9})
    scenario.world.push_back({sim::wall({{-5, side}, {70, side}})});
  const Watched corridor = watch(scenario);
  EXPECT_EQ(corridor.first_stop, sim::kNever);
  EXPECT_EQ(corridor.of("lidar"), SensorHealth{"lidar"});
  scenario = course({{14}});
  scenario.obstacles = {{sim::wall({{6, 0.05}, {9, 0.1}})}};
  EXPECT_GT(sim::follow(scenario).least_clearance, 0.2);
}

sim::Scenario with_rear_laser(sim::Scenario scenario) {
  scenario.robot.T_robot_sensor.position.x = 0.5;
  scenario.laser.field_of_view = kPi;
  scenario.robot.sensors = {{.name = "rear",
                             .T_robot_sensor = Pose3::from_euler({-0.5, 0, 0.3}, {kPi, 0, kPi}),
                             .rate = 4}};
  return scenario;
}

TEST(FurtherSensors, ARearLaserSteersAReversingRobotAndItsFailureStopsOnlyThat) {
  sim::Scenario scenario = with_rear_laser(past_posts(-9));
  scenario.obstacles = {{sim::disc({-5, 0.1}, 0.3)}};
  const Watched watched = watch(scenario);
  EXPECT_TRUE(arrived(watched.result));
  EXPECT_GT(watched.result.least_clearance, 0.27);
  EXPECT_GT(watched.top_speed, 0.45);
  scenario.time_limit = 8;
  for (const Kind kind : {Kind::silent_lidar, Kind::frozen_lidar, Kind::covered_lidar}) {
    const sim::Fault fault = for_good({.kind = kind, .sensor = "rear"});
    scenario.faults = {fault};
    const Watched failed = watch(scenario);
    EXPECT_EQ(failed.top_speed, 0);
    EXPECT_TRUE(failed.result.reason.starts_with("rear does not see the way behind"))
        << failed.result.reason;
    EXPECT_EQ(watch(with_rear_laser(past_posts(8, {fault}))).first_stop, sim::kNever);
  }
}

TEST(FurtherSensors, ALaserThatLooksOverALowThingDoesNotClearIt) {
  sim::Scenario scenario = past_posts(10);
  scenario.robot.sensors = {
      {.name = "low", .T_robot_sensor = {.position = {0.5, 0, 0.05}}, .rate = 2}};
  scenario.sensors = {{.name = "low", .laser = {.field_of_view = 2}}};
  scenario.obstacles = {{.shape = sim::box({{5, 0}}, {0.4, 0.4}), .height = 0.1}};
  const sim::Result result = sim::follow(scenario);
  EXPECT_TRUE(arrived(result));
  EXPECT_GT(result.least_clearance, 0.27);
}

TEST(FurtherSensors, OneThatComesBetweenTheMainOnesFramesStopsTheRobotAtOnce) {
  const sim::Scenario scenario = with_rear_laser(past_posts(-5));
  sim::Simulator simulator(scenario, sim::Phase::drive);
  Navigator navigator(make_follow(scenario.route, scenario.robot, {}), scenario.robot, {});
  for (int step = 0; step < 30; ++step) simulator.advance(navigator.step(simulator.observe()));
  Observation between = simulator.observe();
  between.scan.reset();
  between.sensors = {{.name = "rear",
                      .scan = LaserScan{.angle_min = -1,
                                        .angle_increment = 0.01,
                                        .range_max = 9,
                                        .ranges = std::vector(200, 0.15F)}}};
  EXPECT_EQ(navigator.step(between).reason, "something is within the braking distance");
}

}  // namespace

}  // namespace retrace::testing
