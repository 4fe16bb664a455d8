#include <fmt/core.h>
#include <opencv2/core.hpp>

#include "common/stopwatch.hpp"
#include "retrace/sim/drives/mission.hpp"
#include "retrace/store/map_file.hpp"
#include "retrace/vision/localizer.hpp"
#include "stereo/studies.hpp"

namespace retrace::bench {
namespace {

struct Outing {
  double hour = 0;
  double winter = 0;
};

/// An afternoon, its dusk and night, and the morning; the weeks until deep snow, a day and night in
/// that, and the thaw. They are closest where things change fastest, as the manual advises.
constexpr std::array<Outing, 22> kOutings{
    {{14},      {16},       {17.5},     {18.6},     {19.15},   {19.5},  {23},    {9},
     {12, 0.3}, {12, 0.6},  {12, 0.75}, {12, 0.85}, {12, 1},   {14, 1}, {16, 1}, {17.5, 1},
     {18.6, 1}, {19.15, 1}, {19.5, 1},  {23, 1},    {11, 0.5}, {3}}};

/// A robot that stands for so long needs an operator, who then drives all the rest of its tour, s.
constexpr double kOperatorComesAfter = 900;

class Stranded : public std::runtime_error {
  using runtime_error::runtime_error;
};

/// Times localization alone, by doing it again for a tour's first frames.
class LocalizationClock {
 public:
  LocalizationClock(const sim::Scenario& scenario, const Map& map)
      : odometry_(scenario.robot.T_robot_sensor, scenario.settings.vision),
        localizer_(map, scenario.settings.vision, {.blind_distance = 2, .largest_sigma = 0.5}) {
    const std::optional<LastPlace>& place = scenario.settings.memory->place;
    localizer_.restart({.kept = Fix{place ? place->vertex : 0}});
  }

  void add(const Observation& observation) {
    constexpr int kFramesTimed = 60;
    if (++frames_ > kFramesTimed) return;
    const vision::StereoStep step =
        odometry_.step(observation.stereo.get(),
                       {motion_, diagonal_covariance({{0.05, 0.02, 0.02}, {0.01, 0.01, 0.03}})});
    motion_ = step.motion.mean;
    const bool was_placed = localizer_.tracking().is_placed();
    const Stopwatch watch;
    localizer_.step(step);
    if (was_placed) times_.push_back(watch.milliseconds());
    if (localizer_.tracking().is_placed()) localizer_.tracking().move_to_nearest();
  }

  const std::vector<double>& milliseconds() const { return times_; }

 private:
  vision::StereoOdometry odometry_;
  vision::StereoLocalizer localizer_;
  Pose3 motion_;
  int frames_ = 0;
  std::vector<double> times_;
};

/// Distances are true ones, m.
struct Logbook {
  double driven = 0;
  double manual = 0;
  int collisions = 0;
  /// Of each step: its length, and how far the robot had then gone since an image matched the map.
  std::vector<std::pair<double, double>> strides;

  double share_blind_beyond(double distance) const {
    double sum = 0;
    for (const auto& [length, blind] : strides) sum += blind > distance ? length : 0;
    return sum / driven;
  }
};

/// Returns the last cells of its row. `length` is that of a whole tour. The next one sets off
/// from where this one has arrived.
std::string drive_tour(sim::Scenario& scenario, Map& map, double& length, Logbook& log) {
  LocalizationClock clock(scenario, map);
  const double before = log.driven;
  sim::Sample last{.pose = scenario.route.front().pose * scenario.start_offset};
  sim::Sample moved = last;
  double blind = 0;
  double longest_wait = 0;
  std::string outcome;
  try {
    const sim::Result result = sim::run_mission(scenario, map, [&](const sim::Step& step) {
      clock.add(step.observation);
      const double stride = distance(last.pose.position, step.sample.pose.position);
      last = step.sample;
      log.driven += stride;
      log.strides.emplace_back(stride, step.status.estimate.blind_distance);
      blind += step.status.estimate.blind_distance > 0 ? stride : 0;
      if (distance(moved.pose.position, last.pose.position) > 3) moved = last;
      longest_wait = std::max(longest_wait, last.t - moved.t);
      if (last.t - moved.t > kOperatorComesAfter) throw Stranded(step.command.reason);
    });
    log.collisions += result.outcome == sim::Outcome::collided ? 1 : 0;
    if (result.outcome != sim::Outcome::arrived)
      throw Stranded(fmt::format("{}: {}", name_of(result.outcome), result.reason));
    length = log.driven - before;
    scenario.start_offset = between(scenario.route.front().pose, last.pose);
    outcome = fmt::format("RMSE {:.1f} cm, at most {:.1f}; {} stops; slowest 3 m in {:.0f} s",
                          100 * result.rmse.lateral, 100 * result.greatest_deviation, result.stops,
                          longest_wait);
  } catch (const Stranded& cause) {
    log.manual += std::max(length - (log.driven - before), 1.0);
    outcome = fmt::format("needs an operator: {}", cause.what());
    scenario.start_offset = {};
    if (std::optional<LastPlace>& place = scenario.settings.memory->place) place = {{place->map}};
  }
  return fmt::format("{:.0f} | {:.1f} | {} | {:.1f}, {:.1f}", log.driven - before, blind, outcome,
                     mean(clock.milliseconds()), quantile(clock.milliseconds(), 1));
}

}  // namespace

void drive_campaign(sim::Scenario scenario, const std::filesystem::path& file) {
  cv::setNumThreads(1);
  const auto megabytes = [&] { return static_cast<double>(file_size(file)) / 1e6; };
  sim::teach_network(scenario, *create_map(file));
  double length = sim::length_of(scenario.route);
  for (const sim::Branch& branch : scenario.branches) length += sim::length_of(branch.route);
  fmt::print("Taught {:.0f} m in {:.0f} MB\n", length, megabytes());
  fmt::print(
      "| Hour | Winter | m | On dead reckoning, m | Drive | Localization, ms: mean, greatest | "
      "Map, MB |\n");
  scenario.settings.network.remember = true;
  scenario.time_limit = 3 * length / scenario.cruising_speed() + kOperatorComesAfter;
  scenario.settings.memory = std::make_shared<RobotMemory>();
  Logbook log;
  for (const Outing& outing : kOutings) {
    std::fflush(stdout);
    scenario.hour = outing.hour;
    scenario.winter = outing.winter;
    ++scenario.settings.seed;
    const std::string cells = drive_tour(scenario, *edit_map(file), length, log);
    fmt::print("| {} | {} | {} | {:.0f} |\n", outing.hour, outing.winter, cells, megabytes());
  }
  fmt::print("{:.0f} m driven, {:.3f} % autonomy, {} collisions\n", log.driven,
             100 * log.driven / (log.driven + log.manual), log.collisions);
  for (const double distance : {0.0, 0.5, 1.0, 2.0, 5.0}) {
    fmt::print("More than {} m on dead reckoning: {:.3f} % of the distance\n", distance,
               100 * log.share_blind_beyond(distance));
  }
}

}  // namespace retrace::bench
