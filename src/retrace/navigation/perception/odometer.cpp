#include "retrace/navigation/perception/odometer.hpp"

#include "retrace/lidar/scans/returns.hpp"

namespace retrace::navigation {

std::optional<Senses> Odometer::follow(const Observation& observation, const Tick& tick,
                                       Status& status) {
  if (!site_) {
    const std::optional<Sensor> sensor = lidar::sensor_of(observation);
    if (!sensor) return std::nullopt;
    site_ = std::make_unique<Site>(*sensor, access_, robot_, options_);
  }
  Senses senses = site_->sense(observation, tick);
  T_start_robot_ = T_start_robot_ * senses.stride.motion.mean;
  const bool is_seen = senses.stride.is_matched && !senses.stride.is_weak;
  status.estimate = {.state = is_seen ? Localization::localized : Localization::dead_reckoning,
                     .T_map_robot = T_start_robot_};
  status.sensors = site_->calibration();
  return senses;
}

std::optional<Sighting> Odometer::step(const Observation& observation, const Tick& tick,
                                       Status& status) {
  const std::optional<Senses> senses = follow(observation, tick, status);
  return senses ? site_->obstacles().solids(*senses) : std::nullopt;
}

}  // namespace retrace::navigation
