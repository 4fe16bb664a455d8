#include <fmt/core.h>

#include "common/stopwatch.hpp"
#include "driving/studies.hpp"
#include "support/random_scenario.hpp"

namespace retrace::bench {
namespace {

void print_step(const sim::Step& step) {
  const sim::Sample& truth = step.sample;
  fmt::print(
      "t {:5.1f} at ({:6.2f} {:6.2f} {:5.2f}) p {:5.2f} q {:5.2f} gap {:.2f} v {:5.2f} w {:5.2f} "
      "{} {}\n",
      truth.t, truth.pose.position.x, truth.pose.position.y, truth.pose.yaw,
      truth.placement.progress, truth.placement.lateral_error, truth.clearance, step.command.speed,
      step.command.turn_rate, name_of(step.command.state), step.command.reason);
}

void print_faults(const sim::Scenario& scenario) {
  for (const sim::Fault& fault : scenario.faults) {
    fmt::print("fault {} {} at {:.1f} s for {:.1f} s, size {:.3f}, sector {:.2f} {:.2f}\n",
               static_cast<int>(fault.kind), fault.sensor, fault.at, fault.duration, fault.size,
               fault.bearing, fault.width);
  }
}

/// The times at which the robot was held once under way, though no fault had been injected lately
/// and nothing stood within its margin and braking distance. A wait before a closed corridor is
/// none.
std::vector<double> needless_stops(const testing::RandomScenario& drawn,
                                   const sim::Result& result) {
  constexpr double kAftermath = 3;
  constexpr double kUnderWay = 0.1;
  const sim::Scenario& scenario = drawn.scenario();
  const Robot& robot = scenario.robot;
  std::vector<double> times;
  for (std::size_t i = 1; i < result.samples.size(); ++i) {
    const sim::Sample& sample = result.samples[i];
    const double speed = std::abs(sample.speed);
    const bool is_held = sample.state != DriveState::driving && sample.state != DriveState::arrived;
    if (!is_held || result.samples[i - 1].state != DriveState::driving || speed < kUnderWay)
      continue;
    if (sample.state == DriveState::waiting && !drawn.has_way_through()) continue;
    const auto explains = [&](const sim::Fault& fault) {
      const double end = fault.kind == sim::Fault::Kind::carried
                             ? sim::kNever
                             : fault.at + fault.duration + kAftermath;
      return fault.is_cause_to_stop() && sample.t >= fault.at && sample.t < end;
    };
    const double reach = scenario.settings.margin +
                         speed * (scenario.period + robot.lag + scenario.actuators.delay) +
                         square(speed) / (2 * robot.limits.accel);
    const auto is_in_reach = [&](const sim::Body& body) {
      return sim::gap_between(body.shape, robot.footprint, sample.pose) < reach;
    };
    if (std::ranges::none_of(scenario.faults, explains) &&
        std::ranges::none_of(scenario.obstacles, is_in_reach))
      times.push_back(sample.t);
  }
  return times;
}

}  // namespace

bool run_campaign(int first, int last) {
  int collisions = 0;
  int open = 0;
  int arrivals = 0;
  int carried = 0;
  int found_again = 0;
  std::size_t needless = 0;
  double distance = 0;
  std::vector<double> clearances;
  for (int seed = first; seed <= last; ++seed) {
    const testing::RandomScenario drawn(seed);
    const sim::Scenario& scenario = drawn.scenario();
    if (first == last) print_faults(scenario);
    const sim::Result result = drawn.run(first == last ? print_step : sim::Observer());
    const bool has_collided = result.outcome == sim::Outcome::collided;
    const bool has_arrived = result.outcome == sim::Outcome::arrived;
    collisions += static_cast<int>(has_collided);
    const bool should_arrive = drawn.has_way_through() && !drawn.is_carried();
    open += static_cast<int>(should_arrive);
    arrivals += static_cast<int>(should_arrive && has_arrived);
    carried += static_cast<int>(drawn.is_carried());
    found_again += static_cast<int>(drawn.is_carried() && has_arrived);
    for (const double t : needless_stops(drawn, result)) {
      ++needless;
      fmt::print("{}: a needless stop at {:.1f} s\n", seed, t);
    }
    distance += result.distance;
    if (std::isfinite(result.least_clearance)) clearances.push_back(result.least_clearance);
    if (has_collided || result.outcome == sim::Outcome::missed_goal ||
        (should_arrive && !has_arrived)) {
      fmt::print("{}: {} {}, {} faults: {} at {:.1f} m; {}\n", seed,
                 scenario.robot.is_car() ? "car" : "differential",
                 scenario.mode == sim::Mode::repeat ? "repeat" : "follow", scenario.faults.size(),
                 name_of(result.outcome), result.samples.back().placement.progress, result.reason);
    }
  }
  fmt::print(
      "{} scenarios, {:.1f} km: {} collisions; arrived in {} of the {} with a way through; "
      "least clearance {:.3f} m, and {:.3f} m at the 1st percentile\n",
      last - first + 1, distance / 1000, collisions, arrivals, open, quantile(clearances, 0),
      quantile(clearances, 0.01));
  fmt::print("{} needless stops, {:.3f} a km; {} of {} carried robots went on to arrive\n",
             needless, static_cast<double>(needless) / distance * 1000, found_again, carried);
  return collisions == 0;
}

}  // namespace retrace::bench
