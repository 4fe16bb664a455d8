#include <fmt/core.h>

#include <fstream>

#include "navigation/routeless/courses.hpp"
#include "reactive/suites.hpp"
#include "retrace/core/error.hpp"
#include "retrace/formats/obstacle_file.hpp"
#include "retrace/navigation/goto.hpp"
#include "retrace/sim/simulator.hpp"

namespace retrace::bench {
namespace {

struct BarnRun {
  bool has_reached = false;
  bool has_collided = false;
  double seconds = 0;  ///< From when the robot first moved
};

/// By the challenge's rules: within 1 m of the goal in 100 s, with no contact.
BarnRun drive_barn(const std::vector<Disc>& posts, const NavigationOptions& options,
                   const Rival* rival, std::vector<double>& step_ms) {
  const Pose2 start{{-2.25, 3}, 1.57};
  const Vec2 goal{-2.25, 13};
  sim::Scenario scenario = testing::errand(testing::sprinter(), start, goal);
  scenario.mode = sim::Mode::go_to;
  scenario.settings = options;
  scenario.laser.field_of_view = 1.5 * kPi;
  scenario.period = 0.05;
  for (const auto& [centre, radius] : posts) scenario.world.push_back({sim::disc(centre, radius)});

  sim::Simulator simulator(scenario, sim::Phase::drive);
  Navigator navigator(make_goto({goal}, {}, scenario.robot, options), scenario.robot, options);
  const Driver driver = rival != nullptr
                            ? rival->driver(scenario.robot, goal)
                            : [&](const Observation& seen) { return navigator.step(seen); };
  BarnRun run;
  for (const sim::Truth& truth = simulator.truth(); truth.t < 100;) {
    const Observation observation = simulator.observe();
    const Stopwatch watch;
    const Command command = driver(observation);
    step_ms.push_back(watch.milliseconds());
    simulator.advance(command);
    if (run.seconds > 0 || distance(truth.pose.position, start.position) > 0.1) {
      run.seconds += scenario.period;
    }
    run.has_collided = truth.clearance <= 0;
    run.has_reached = !run.has_collided && distance(truth.pose.position, goal) < 1;
    if (run.has_collided || run.has_reached) break;
  }
  return run;
}

/// Two rooms and a dead end, with barrels at random, and four waypoints round them.
sim::Scenario yard(std::uint64_t seed) {
  sim::Scenario scenario = testing::errand(sim::cart(), {{3, 3}, 0}, {3, 8});
  scenario.waypoints = {{27, 3}, {27, 17}, {3, 17}};
  scenario.time_limit = 300;
  scenario.world = {testing::fence({{0, 0}, {30, 0}, {30, 20}, {0, 20}, {0, 0}}),
                    testing::fence({{8, 10}, {23, 10}}),
                    testing::fence({{12, 6}, {16, 6}, {16, 0}})};
  Random random(seed);
  for (int i = 0; i < 16; ++i) {
    const Vec2 place = i < 10 ? Vec2{random.uniform(6, 24), random.uniform(12, 19)}
                              : Vec2{random.uniform(20, 29), random.uniform(5.5, 14.5)};
    scenario.world.push_back({sim::disc(place, 0.3)});
  }
  return scenario;
}

/// The measures of the WOAH paper.
class RunTimes {
 public:
  void add(std::uint64_t seed, const sim::Result& result) {
    ++runs_;
    least_gap_ = std::fmin(least_gap_, result.least_clearance);
    if (result.outcome == sim::Outcome::arrived) return seconds_.push_back(result.time);
    const Vec2 end = result.samples.back().pose.position;
    fmt::print("  seed {}: {} at {:.1f}, {:.1f}: {}\n", seed, name_of(result.outcome), end.x, end.y,
               result.reason);
  }

  void print(std::string_view name) const {
    fmt::print("{}: {} of {} failed; mean {:.1f} s, median {:.1f} s, deviation {:.1f} s; ", name,
               runs_ - seconds_.size(), runs_, mean(seconds_), median(seconds_),
               std::sqrt(variance(seconds_)));
    fmt::print("least gap {:.2f} m\n", least_gap_);
  }

 private:
  std::size_t runs_ = 0;
  std::vector<double> seconds_;
  double least_gap_ = sim::kUnmeasured;
};

}  // namespace

void run_barn(const std::filesystem::path& folder, const NavigationOptions& options,
              const Rival* rival) {
  std::ifstream index(folder / "index.csv");
  std::string header;
  if (!std::getline(index, header)) throw InputError(folder.string() + ": it has no index.csv");
  std::vector<double> scores;
  std::vector<double> seconds;
  std::vector<double> step_ms;
  int collisions = 0;
  int world = 0;
  char comma = 0;
  for (double path_length = 0; index >> world >> comma >> path_length;) {
    const BarnRun run =
        drive_barn(formats::read_discs(folder / fmt::format("world_{:03}.csv", world)), options,
                   rival, step_ms);
    const double optimal = path_length / 2;
    scores.push_back(run.has_reached ? optimal / std::clamp(run.seconds, 2 * optimal, 8 * optimal)
                                     : 0);
    if (run.has_reached) seconds.push_back(run.seconds);
    if (run.has_collided) ++collisions;
    if (scores.back() < 0.5 && rival == nullptr) {
      fmt::print("  world {}: score {:.2f} after {:.1f} s\n", world, scores.back(), run.seconds);
    }
  }
  if (scores.empty()) throw InputError(folder.string() + ": its index.csv lists no world");
  fmt::print("reached {} of {}, {} collisions, score {:.3f}, mean time {:.1f} s\n", seconds.size(),
             scores.size(), collisions, mean(scores), mean(seconds));
  fmt::print("a step: mean {:.2f} ms, 99th percentile {:.1f} ms, longest {:.0f} ms\n",
             mean(step_ms), quantile(step_ms, 0.99), quantile(step_ms, 1));
}

void run_yard(const NavigationOptions& options) {
  for (const bool has_map : {false, true}) {
    if (has_map && options.go_to.method == GotoMethod::woah) continue;
    RunTimes times;
    for (std::uint64_t seed = 1; seed <= 8; ++seed) {
      sim::Scenario scenario = yard(seed);
      scenario.settings = options;
      sim::Routeless extras;
      for (const sim::Body& body : has_map ? scenario.world : std::vector<sim::Body>{}) {
        for (const Vec2 point : body.shape.outline(0.05)) extras.known.push_back({point, 0});
      }
      times.add(seed, sim::go_to(scenario, extras));
    }
    times.print(has_map ? "given a map" : "no map");
  }
}

void run_thickets(const NavigationOptions& options) {
  struct Entrant {
    std::string_view name;
    Robot robot;
    double margin = 0;
  };
  for (const auto& [name, robot, margin] :
       {Entrant{"small differential", testing::sprinter(), 0.05}, Entrant{"cart", sim::cart(), 0.3},
        Entrant{"small car", testing::racer(), 0.1}, Entrant{"car", sim::car(), 0.3}}) {
    if (robot.is_car() && options.go_to.method != GotoMethod::predictive) continue;
    RunTimes times;
    for (std::uint64_t seed = 1; seed <= 20; ++seed) {
      sim::Scenario scenario = testing::thicket(robot, margin, seed);
      scenario.settings = options;
      scenario.settings.margin = margin;
      times.add(seed, sim::go_to(scenario));
    }
    times.print(name);
  }
}

}  // namespace retrace::bench
