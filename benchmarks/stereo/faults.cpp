#include <fmt/core.h>

#include "retrace/sim/drives/teach_script.hpp"
#include "retrace/sim/run.hpp"
#include "retrace/vision/odometry.hpp"
#include "stereo/studies.hpp"

namespace retrace::bench {
namespace {

/// Over stretches of 20 frames, as a share of their length, of a robot carried along the route.
double drift_of(sim::Scenario scenario) {
  constexpr std::size_t kStretch = 20;
  scenario.start_offset = {};
  scenario.mount_error = {};
  sim::Simulator simulator(scenario, sim::Phase::drive);
  vision::StereoOdometry odometry(scenario.robot.T_robot_sensor, scenario.settings.vision);
  std::vector<Pose3> truths;
  std::vector<Pose3> found{{}};
  Pose3 motion;
  for (const Pose2& pose : sim::teach_script(scenario)) {
    simulator.carry_to(pose);
    const Observation seen = simulator.observe();
    motion =
        odometry
            .step(seen.stereo.get(),
                  {motion, diagonal_covariance({{0.05, 0.02, 0.02}, {0.01, 0.01, 0.03}})}, seen.t)
            .motion.mean;
    if (!truths.empty()) found.push_back(found.back() * motion);
    truths.push_back(simulator.truth().T_world_robot);
  }
  double error = 0;
  double length = 0;
  for (std::size_t i = kStretch; i < truths.size(); ++i) {
    const Pose3 truth = truths[i - kStretch].inverse() * truths[i];
    error += length_of(truth.inverse() * found[i - kStretch].inverse() * found[i]);
    length += length_of(truth);
  }
  return error / length;
}

}  // namespace

void try_camera_faults(const sim::Scenario& sound) {
  using Camera = sim::CameraModel;
  using Change = std::pair<const char*, void (*)(Camera&)>;
  fmt::print("| Camera | Drift | Repeat |\n");
  for (const auto& [name, change] : std::vector<Change>{
           {"Sound", [](Camera&) {}},
           {"Exposure jumps by 2 stops", [](Camera& camera) { camera.exposure_jump = 2; }},
           {"Shutter of 30 ms", [](Camera& camera) { camera.shutter = 0.03; }},
           {"Right image 8 ms late", [](Camera& camera) { camera.right_delay = 0.008; }},
           {"Knocked by 0.01 rad in roll and pitch",
            [](Camera& camera) { camera.knock_roll = camera.knock_pitch = 0.01; }},
           {"Knocked by 0.005 rad in yaw", [](Camera& camera) { camera.knock_yaw = 0.005; }},
           {"Knocked by 0.1 rad in pitch", [](Camera& camera) { camera.knock_pitch = 0.1; }},
           {"RGB-D", [](Camera& camera) { camera.depth = true; }}}) {
    sim::Scenario scenario = sound;
    change(scenario.camera.emplace(sound.camera.value_or(Camera{})));
    MemoryMap map;
    sim::teach(scenario, map);
    fmt::print("| {} | {:.2f} % | {} |\n", name, 100 * drift_of(scenario),
               repeat_once(scenario, map, false));
    std::fflush(stdout);
  }
}

}  // namespace retrace::bench
