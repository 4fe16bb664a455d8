#include "retrace/navigation/perception/timing_survey.hpp"

#include "retrace/lidar/odometry/odometry.hpp"
#include "retrace/navigation/navigator.hpp"

namespace retrace::navigation {

NavigationOptions with_timing_of(std::span<const Observation> observations, const Robot& robot,
                                 NavigationOptions options) {
  // Each pass matches better than the last, for what that has found.
  constexpr int kMostPasses = 3;
  constexpr double kSettled = 0.02;
  SensorCalibration found;
  for (int pass = 0; pass < kMostPasses; ++pass) {
    lidar::LidarOdometry odometry(Sensor::laser, robot, options.lidar);
    SensorCalibration rough = found;
    rough.scan_offset.sigma = std::max(rough.scan_offset.sigma, 0.04);
    rough.sweep_time.sigma = std::max(rough.sweep_time.sigma, 0.05);
    odometry.timing().assume(rough);
    SteadyClock clock;
    for (const Observation& observation : observations) {
      if (unusable_field(observation) != nullptr) continue;
      clock.read(observation.t);
      odometry.step(observation, clock.now());
    }
    found = {.scan_offset = odometry.timing().offset(),
             .sweep_time = odometry.timing().sweep_time()};
    if (std::abs(found.scan_offset.value - rough.scan_offset.value) < kSettled &&
        std::abs(found.sweep_time.value - rough.sweep_time.value) < kSettled)
      break;
  }
  if (!options.memory) options.memory = std::make_shared<RobotMemory>();
  SensorCalibration sensors = options.memory->sensors.value_or(SensorCalibration{});
  if (found.scan_offset.is_measured()) sensors.scan_offset = found.scan_offset;
  if (found.sweep_time.is_measured()) sensors.sweep_time = found.sweep_time;
  options.memory->sensors = sensors;
  return options;
}

}  // namespace retrace::navigation
