#include "navigation/driving/drives.hpp"
#include "retrace/core/checked.hpp"
#include "retrace/core/error.hpp"
#include "retrace/lidar/terrain/sight.hpp"
#include "retrace/navigation/driving/route_driver.hpp"

namespace retrace::testing {
namespace {

/// Sets off along a straight of its own, and takes the scenario's route 5 m down it.
class Rerouted final : public Behaviour {
 public:
  explicit Rerouted(const sim::Scenario& scenario)
      : scenario_(scenario), driver_(sim::route_of_moves({{20}}), scenario.robot, {}) {}

  bool drives() const override { return true; }

  Proposal step(const Observation& observation, const Tick& tick, Status& status) override {
    if (!has_rerouted_ && checked(observation.pose).position.x > 5) {
      EXPECT_THROW(driver_.reroute({}, 0), InputError);
      driver_.reroute(scenario_.route, scenario_.route.size() / 3);
      has_rerouted_ = true;
    }
    Proposal proposal{.sighting = lidar::sight(observation, scenario_.robot, {})};
    proposal.command =
        driver_.step(tick, checked(observation.pose), proposal.sighting, status.guidance.emplace());
    return proposal;
  }

 private:
  const sim::Scenario& scenario_;
  navigation::RouteDriver driver_;
  bool has_rerouted_ = false;
};

TEST(Reroute, AnotherRouteIsTakenWithoutSlowing) {
  const sim::Scenario scenario = course({{9}, {6, 1}});
  Navigator navigator(std::make_unique<Rerouted>(scenario), scenario.robot, {});
  const sim::Result result = sim::drive(scenario, navigator, [](const sim::Step& step) {
    const double x = step.sample.pose.position.x;
    EXPECT_TRUE(x < 4 || x > 7 || step.command.speed > 1.2) << x;
  });
  EXPECT_TRUE(arrived(result));
  EXPECT_LT(result.greatest_deviation, 0.03);
}

}  // namespace
}  // namespace retrace::testing
