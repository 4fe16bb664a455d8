#include <fmt/core.h>

#include "navigation/routeless/courses.hpp"
#include "reactive/printed_corridors.hpp"
#include "reactive/suites.hpp"
#include "retrace/core/error.hpp"
#include "retrace/lidar/terrain/sight.hpp"
#include "retrace/reactive/explorer.hpp"
#include "retrace/reactive/woah.hpp"

namespace retrace::bench {
namespace {

/// The mean over the scans, in microseconds of processor time.
template <typename Scan, typename Work>
double microseconds_each(const std::vector<Scan>& scans, const Work& work) {
  const Stopwatch watch;
  double calls = 0;
  do {
    for (const Scan& scan : scans) work(scan);
    calls += static_cast<double>(scans.size());
  } while (watch.milliseconds() < 300);
  return 1000 * watch.milliseconds() / calls;
}

/// What a car sees along a winding corridor.
std::vector<Sighting> corridor_scans(int beams) {
  sim::Scenario scenario = testing::walled(
      testing::racer(), sim::route_through({{0, 0}, {6, 2}, {12, -2}, {18, 2}, {24, 0}}), 2.2);
  scenario.laser = {.beams = beams, .field_of_view = 1.5 * kPi};
  std::vector<Sighting> scans;
  sim::explore(scenario, {}, [&](const sim::Step& step) {
    scans.push_back(*lidar::sight(step.observation, scenario.robot, {}));
  });
  return scans;
}

void time_corridor_search(const std::vector<Sighting>& scans) {
  constexpr double kWidth = 0.6;
  const reactive::Fan fan{.first = scans[0].first_bearing,
                          .step = scans[0].bearing_step,
                          .count = static_cast<int>(scans[0].rays.size())};
  std::vector<std::vector<reactive::PolarPoint>> polar;
  for (std::size_t i = 0; i < scans.size(); i += 16) {
    std::vector<reactive::PolarPoint>& points = polar.emplace_back();
    for (const SolidPoint& point : scans[i].points) {
      points.push_back({.bearing = angle_of(point.position), .range = norm(point.position)});
    }
  }
  std::vector<double> ours;
  std::vector<double> printed;
  const double ours_us = microseconds_each(
      polar, [&](const auto& points) { ours = reactive::corridor_lengths(points, fan, kWidth); });
  const double printed_us = microseconds_each(polar, [&](const auto& points) {
    printed = testing::printed_corridor_lengths(points, fan, kWidth);
  });
  if (ours != printed) throw JobError("the two corridor searches disagree");
  fmt::print("  corridor search {:.1f} µs, as printed {:.0f} µs: {:.0f} times faster\n", ours_us,
             printed_us, printed_us / ours_us);
}

}  // namespace

void run_speed() {
  for (const int beams : {270, 1080, 4320}) {
    const std::vector<Sighting> scans = corridor_scans(beams);
    fmt::print("{} beams\n", beams);
    time_corridor_search(scans);
    const Woah woah(testing::sprinter(), 2, 0.05, {});
    fmt::print("  WOAH step {:.1f} µs\n", microseconds_each(scans, [&](const Sighting& scan) {
                 woah.step(scan, {.position = {10, 0}});
               }));
    Explorer explorer(testing::racer(), 1.5, 0.3, {});
    fmt::print(
        "  bounding-lines step {:.1f} µs\n",
        microseconds_each(scans, [&](const Sighting& scan) { explorer.step(scan, 1.5, 0.1); }));
  }
}

}  // namespace retrace::bench
