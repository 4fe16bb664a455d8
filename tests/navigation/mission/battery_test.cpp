#include "retrace/core/checked.hpp"
#include "support/shift.hpp"

namespace retrace::testing {
namespace {

sim::Scenario with_battery(double range, double level) {
  sim::Scenario scenario = marked_ring();
  scenario.battery = {.range = range, .level = level, .charge_time = 20};
  scenario.places.front().is_charger = true;
  return scenario;
}

constexpr const char* kNameCharger =
    R"({"do": "name", "name": "dock", "at": "dock", "charger": true})";

TEST(Batteries, ItLearnsItsRangeChargesWhenLowAndCarriesOn) {
  Shift shift(with_battery(160, 0.45), taught_ring());
  double least = 1;
  shift.each_step = [&] { least = std::min(least, checked(shift.mission().battery).level); };
  shift.give(kNameCharger);
  ASSERT_TRUE(shift.does(R"({"do": "repeat", "to": ["gate", "shed", "a"], "laps": 3})", 700));
  EXPECT_GE(shift.events(EventKind::goal, "charge: done"), 2);
  EXPECT_GT(least, 0.09);
  EXPECT_NEAR(1 / checked(shift.scenario.settings.memory->charge_per_metre), 160, 16);
  EXPECT_NEAR(shift.at().x, 3, 0.1);
}

TEST(Batteries, ItRefusesAJobThatItCouldNotReturnFrom) {
  sim::Scenario scenario = with_battery(60, 0.8);
  scenario.settings.battery.range = 60;
  Shift shift(scenario, taught_ring());
  EXPECT_TRUE(shift.refuses(R"({"do": "repeat", "to": "shed"})", "there and back take"));
  shift.give(kNameCharger);
  EXPECT_TRUE(shift.refuses(R"({"do": "repeat", "to": "shed"})", "the way back to a charger"));
  EXPECT_TRUE(shift.does(R"({"do": "repeat", "to": ["d", "a"], "laps": 2})", 400));
}

TEST(Batteries, OneFalseReadingSendsItNowhere) {
  Shift shift(with_battery(1000, 0.8), taught_ring());
  shift.give(kNameCharger);
  shift.run_for(5);
  for (int i = 0; i < 10; ++i)
    shift.step([](Observation& observation) { observation.battery = 0; });
  shift.run_for(5);
  EXPECT_EQ(shift.events(EventKind::goal), 0);
}

TEST(Batteries, ADeadChargerHoldsTheWorkAndSaysSo) {
  sim::Scenario scenario = with_battery(100, 0.22);
  scenario.places.front().is_charger = false;
  scenario.settings.battery.patience = 20;
  Shift shift(scenario, taught_ring());
  shift.give(kNameCharger);
  shift.give(R"({"do": "repeat", "to": "d"})");
  shift.run_for(90);
  EXPECT_NEAR(shift.at().x, 1, 0.1);
  EXPECT_NE(shift.command.reason.find("has not charged for 20 s"), std::string::npos)
      << shift.command.reason;
  EXPECT_EQ(shift.mission().queue.at(0).stage, GoalStage::suspended);
}

}  // namespace
}  // namespace retrace::testing
