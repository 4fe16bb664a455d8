#include <fmt/core.h>
#include <opencv2/core.hpp>

#include "common/stopwatch.hpp"
#include "retrace/formats/log.hpp"
#include "retrace/navigation/perception/locator.hpp"
#include "retrace/sim/drives/teach_script.hpp"
#include "retrace/sim/run.hpp"
#include "retrace/vision/localizer.hpp"
#include "stereo/studies.hpp"

namespace retrace::bench {
namespace {

/// The odometry of a robot that is carried along the route at some hour.
std::vector<vision::StereoStep> carried(sim::Scenario scenario, double hour) {
  scenario.hour = hour;
  scenario.start_offset = {};
  scenario.settings.seed = static_cast<std::uint64_t>(1000 * hour);
  sim::Simulator simulator(scenario, sim::Phase::drive);
  vision::StereoOdometry odometry(scenario.robot.T_robot_sensor, scenario.settings.vision);
  std::vector<vision::StereoStep> steps;
  for (const Pose2& pose : sim::teach_script(scenario)) {
    const Pose3 before = simulator.truth().T_world_robot;
    simulator.carry_to(pose);
    const UncertainPose guess{before.inverse() * simulator.truth().T_world_robot,
                              diagonal_covariance({{0.03, 0.03, 0.01}, {0.01, 0.01, 0.01}})};
    steps.push_back(odometry.step(simulator.observe().stereo.get(), guess));
  }
  return steps;
}

/// Calls `visit(localizer, step, milliseconds)` for each step that is localized.
template <typename Visit>
void localize_all(const Map& map, const std::vector<vision::StereoStep>& steps,
                  const Visit& visit) {
  vision::StereoLocalizer localizer(map, {}, {.blind_distance = 2, .largest_sigma = 0.5});
  localizer.tracking().take({.T_vertex_robot = {.covariance = diagonal_covariance(
                                                    {{0.02, 0.02, 0.01}, {0.01, 0.01, 0.01}})}});
  for (const vision::StereoStep& step : steps) {
    const Stopwatch watch;
    localizer.step(step);
    localizer.tracking().move_to_nearest();
    if (localizer.tracking().is_matched()) visit(localizer, step, watch.milliseconds());
  }
}

}  // namespace

void time_stereo_odometry(const std::filesystem::path& path) {
  const std::unique_ptr<Log> log = open_log(path, {}, [](const std::string&) {});
  std::vector<Observation> observations;
  while (std::optional<Observation> next = log->next()) observations.push_back(std::move(*next));
  cv::setNumThreads(1);
  const auto rate_with = [&](bool finds_lasting) {
    double best = INFINITY;
    for (int pass = 0; pass < 3; ++pass) {
      const MemoryMap map;
      navigation::Locator locator(Sensor::stereo, map, {}, {});
      const Stopwatch watch;
      for (const Observation& observation : observations) {
        const Tick tick{.t = observation.t};
        const navigation::Senses senses = locator.sense(observation, tick);
        if (finds_lasting) senses.stereo().full_frame();
      }
      best = std::min(best, watch.milliseconds());
    }
    return 1000 * static_cast<double>(observations.size()) / best;
  };
  fmt::print(
      "{} pairs, in frames a second of one core's processor time: {:.1f}, and {:.1f} with lasting "
      "features of each\n",
      observations.size(), rate_with(false), rate_with(true));
}

void time_experiences(sim::Scenario scenario) {
  constexpr int kMany = 100;
  constexpr int kFew = 5;
  std::erase_if(scenario.route,
                [&](const Waypoint& waypoint) { return norm(waypoint.pose.position) > 3; });
  scenario.period = 0.4;
  MemoryMap many;
  sim::teach(scenario, many);
  MemoryMap few = many;
  for (int number = 0; number < kMany; ++number) {
    std::map<VertexId, std::pair<Experience, Submap>> seen;
    const RunId run = many.graph().add(Run{Sensor::stereo, scenario.robot.T_robot_sensor, false});
    few.graph().add(many.graph().runs().back());
    const double hour = 12 + 0.08 * number;
    localize_all(many, carried(scenario, hour),
                 [&](vision::StereoLocalizer& localizer, const vision::StereoStep& step, double) {
                   const Fix& fix = localizer.tracking().fix();
                   seen[fix.vertex] = {{.run = run,
                                        .t = hour,
                                        .T_vertex_experience = fix.T_vertex_robot,
                                        .words = localizer.bag_at(fix.vertex, step)},
                                       {.landmarks = step.landmarks}};
                 });
    for (const auto& [vertex, view] : seen) {
      const ExperienceId id{vertex, static_cast<std::uint8_t>(number)};
      many.put_experience(id, view.first, view.second);
      if (number % (kMany / kFew) == kMany / kFew - 1)
        few.put_experience(id, view.first, view.second);
    }
  }

  std::vector<std::vector<vision::StereoStep>> drives;
  for (const double hour : {12.7, 14.3, 15.9, 17.1, 18.3, 19.1, 21.0})
    drives.push_back(carried(scenario, hour));
  fmt::print(
      "| Experiences of a vertex | Frames localized | Inliers, median | ms: mean | greatest |\n");
  for (const MemoryMap* map : {&few, &many}) {
    std::vector<double> times;
    std::vector<double> inliers;
    for (const std::vector<vision::StereoStep>& steps : drives) {
      localize_all(*map, steps,
                   [&](const vision::StereoLocalizer& localizer, const vision::StereoStep&,
                       double milliseconds) {
                     times.push_back(milliseconds);
                     inliers.push_back(static_cast<double>(localizer.inliers()));
                   });
    }
    fmt::print("| {} | {} of {} | {:.0f} | {:.2f} | {:.2f} |\n",
               map->graph().experiences_at(2).size(), times.size(),
               drives.size() * drives[0].size(), median(inliers), mean(times), quantile(times, 1));
  }
}

}  // namespace retrace::bench
