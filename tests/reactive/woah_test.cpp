#include "retrace/reactive/woah.hpp"

#include "reactive/printed_corridors.hpp"
#include "reactive/scans.hpp"
#include "retrace/core/random.hpp"
#include "support/refusal.hpp"

namespace retrace::testing {
namespace {

std::vector<reactive::PolarPoint> random_returns(const reactive::Fan& fan, Random& random) {
  std::vector<reactive::PolarPoint> points;
  const double nearest = random.uniform(0.05, 2);
  for (int i = 0; i < fan.count; ++i) {
    // Half are on the beams, and half between them, as from a sensor that is not at the origin.
    const double bearing = fan.at(i) + (i % 2) * random.uniform(-0.3, 0.3);
    if (random.uniform() < 0.3)
      points.push_back({wrap_angle(bearing), random.uniform(nearest, 15)});
  }
  return points;
}

TEST(OpenCorridors, MatchTheQuadraticSearch) {
  Random random(1);
  for (int trial = 0; trial < 120; ++trial) {
    const int count = trial < 4        ? trial
                      : trial % 2 == 0 ? 240
                                       : static_cast<int>(random.bits() % 300);
    const double field = trial % 3 == 0 ? 2 * kPi : trial % 3 == 1 ? kPi : random.uniform(1, 6);
    const reactive::Fan fan{
        .first = random.uniform(-7, 7), .step = field / std::max(count, 1), .count = count};
    const std::vector<reactive::PolarPoint> points = random_returns(fan, random);
    const double width = random.uniform(0.1, 2);
    ASSERT_EQ(reactive::corridor_lengths(points, fan, width),
              printed_corridor_lengths(points, fan, width))
        << trial;
  }
}

TEST(OpenCorridors, KeepTheirWidthWhenTurnedAndIgnoreWhatIsBehind) {
  const Vec2 inside = rotate({2, 0.45}, unit_vector(1.3));
  const std::vector<reactive::PolarPoint> points{{angle_of(inside), norm(inside)},
                                                 {1.3 - kPi, 0.6}};
  EXPECT_EQ(reactive::corridor_lengths(points, {.first = 1.3, .step = 1, .count = 1}, 1)[0],
            norm(inside));
}

TEST(OpenCorridors, SweepIsTheLeastOfTheCorridorsOnTheWay) {
  Random random(2);
  for (int trial = 0; trial < 40; ++trial) {
    const auto points = random_returns({.first = -kPi, .step = kPi / 30, .count = 60}, random);
    const double bearing = random.uniform(-2, 2);
    const reactive::Fan swept{
        .first = std::min(bearing, 0.0), .step = std::abs(bearing) / 200, .count = 201};
    const std::vector<double> lengths = printed_corridor_lengths(points, swept, 0.8);
    EXPECT_EQ(reactive::swept_corridor_length(points, bearing, 0.8),
              *std::min_element(lengths.begin(), lengths.end()));
  }
}

Woah woah_with(const WoahOptions& options) {
  return {{.footprint = Footprint::box(-0.2, 0.2, 0.2)}, 1, 0.2, options};
}

TEST(Woah, TurnsAsTheListingSays) {
  const Command command = woah_with({.turn_intensity = 2}).step(scan_of({}), {{5, 5}});
  EXPECT_NEAR(command.turn_rate, 1.5 * std::sqrt(0.5), 1e-6);
  EXPECT_EQ(command.speed, 1);
  const Command behind = woah_with({}).step(scan_of({}), {{-1, -5}});
  EXPECT_EQ(behind.speed, 0);
  EXPECT_EQ(behind.turn_rate, -1.5);
}

TEST(Woah, SlowsOnlyForTheFinalGoalAndForWhatIsInItsPath) {
  const Woah woah = woah_with({.min_impact_time = 2});
  const Sighting lane = scan_of({wall_along(0.5), wall_along(-0.5)});
  EXPECT_EQ(woah.step(lane, {.position = {0.6, 0}}).speed, 1);
  EXPECT_NEAR(woah.step(lane, {.position = {0.6, 0}, .is_final = true}).speed, 0.3, 1e-9);
  EXPECT_NEAR(woah.step(scan_of({wall_across(2)}), {{1.5, 0}}).speed, (2 - 0.8) / 2, 1e-9);
}

TEST(Woah, NeverReversesFromAWallThatIsTooNear) {
  const Command command =
      woah_with({.turn_resistance = 5}).step(scan_of({wall_across(0.7)}), {{5, 0}});
  EXPECT_EQ(command.speed, 0);
  EXPECT_EQ(command.state, DriveState::waiting);
}

TEST(Woah, ResistanceAndMarginsDecideWhetherItTakesADoor) {
  const Sighting door = scan_of({{{3, 0.6}, {3, 2}}, {{3, -0.6}, {3, -2}}});
  const auto turn = [&](const WoahOptions& options) {
    return std::abs(woah_with(options).step(door, {{10, 0}}).turn_rate);
  };
  EXPECT_LT(turn({}), 1e-3);
  EXPECT_GT(turn({.extra_margin = 0.6}), 0.5);
  EXPECT_GT(turn({.safety_margin = 1}), 0.5);
  EXPECT_LT(turn({.turn_resistance = 20, .extra_margin = 0.6}), 1e-3);
}

TEST(Woah, DoesNotTakeSilenceForSpace) {
  Sighting blind = scan_of({});
  for (FreeRay& ray : blind.rays) ray = {};
  EXPECT_EQ(woah_with({}).step(blind, {{5, 0}}).state, DriveState::waiting);
  EXPECT_EQ(woah_with({}).step({}, {{5, 0}}).state, DriveState::waiting);
}

TEST(Woah, RefusesACar) {
  EXPECT_TRUE(
      refuses([] { return Woah({.drive = Drive::ackermann}, 1, 0.3, {}); }, "a car cannot"));
}

}  // namespace
}  // namespace retrace::testing
