#include "retrace/navigation/watch.hpp"

#include "retrace/lidar/terrain/sight.hpp"
#include "retrace/navigation/machine.hpp"

namespace retrace {

Navigator::Watch::Watch(const Robot& stated, const NavigationOptions& options)
    : robot(stated),
      lidar(options.lidar),
      sensors(stated, options.safety,
              {.cloud = options.lidar.obstacle_range, .camera = options.vision.assessed_range}) {}

Observation Navigator::Watch::check(const Observation& observation, const SteadyClock& clock,
                                    const Estimate& estimate, const Machine& machine) {
  const auto [speed, turn] = machine.actuators.state();
  safety::Moment now{
      .t = clock.now(),
      .period = clock.period(),
      .reaction_time = machine.reaction_time(),
      .commanded = {speed, robot.is_car() ? speed * std::tan(turn) / robot.wheelbase : turn}};
  const bool is_held =
      estimate.state == Localization::localized || estimate.state == Localization::teaching;
  if (is_held && estimate.T_map_robot) now.located = estimate.T_map_robot->planar();
  return sensors.check(observation, now);
}

// A behaviour that was told to stand would not say why, so it is left to ask and be refused.
void Navigator::Watch::limit(Tick& tick) const {
  const Sight& sight = sensors.sight();
  if (sight.forward.speed > 0) tick.forward_limit = sight.forward.speed;
  if (sight.backward.speed > 0) tick.reverse_limit = sight.backward.speed;
}

void Navigator::Watch::slow(Command& command) const {
  constexpr double kAtLimit = 0.9;
  const Sight::Limit& limit =
      command.speed > 0 ? sensors.sight().forward : sensors.sight().backward;
  const double speed = std::abs(command.speed);
  if (limit.speed == 0 || !(speed > kAtLimit * limit.speed) || !std::isfinite(speed)) return;
  if (command.reason.empty()) command.reason = "going slowly: " + limit.reason;
  if (speed <= limit.speed) return;
  command.turn_rate *= limit.speed / speed;
  command.speed = std::copysign(limit.speed, command.speed);
}

std::optional<Sighting> Navigator::Watch::between_frames(const Observation& observation) const {
  if (sensors.held_back().empty()) return std::nullopt;
  Sighting sighting;
  lidar::add_further(
      sighting,
      {.velocity = observation.velocity, .gyro = observation.gyro, .sensors = sensors.held_back()},
      robot, lidar);
  return sighting;
}

}  // namespace retrace
