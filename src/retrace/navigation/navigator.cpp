#include "retrace/navigation/navigator.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>

#include "retrace/core/settings.hpp"
#include "retrace/navigation/machine.hpp"
#include "retrace/navigation/watch.hpp"

namespace retrace {

namespace {

bool within(double most, auto... values) { return ((std::abs(values) <= most) && ...); }

bool is_sane(const Pose2& pose) { return within(1e9, pose.position.x, pose.position.y, pose.yaw); }

bool is_laser(const std::optional<LaserScan>& sweep) {
  return !sweep || within(100, sweep->angle_min, sweep->angle_increment, sweep->range_min);
}

}  // namespace

const char* unusable_field(const Observation& observation) {
  const auto& [velocity, gyro, scan] =
      std::tie(observation.velocity, observation.gyro, observation.scan);
  if (!std::isfinite(observation.t)) return "t";
  if (observation.odom && !is_sane(*observation.odom)) return "odom";
  if (observation.pose && !is_sane(*observation.pose)) return "pose";
  if (velocity && !within(100, velocity->speed, velocity->turn_rate)) return "velocity";
  if (gyro && !within(100, gyro->x, gyro->y, gyro->z)) return "gyro";
  if (const auto& accel = observation.accel; accel && !within(1e4, accel->x, accel->y, accel->z))
    return "accel";
  if (observation.battery && !(*observation.battery >= 0 && *observation.battery <= 1))
    return "battery";
  if (observation.utc && !within(2e11, *observation.utc)) return "utc";
  for (const auto& [time, rates] : observation.gyro_samples) {
    if (!within(100, time, rates.x, rates.y, rates.z)) return "gyro_samples";
  }
  if (!is_laser(scan)) return "scan";
  for (const SensorData& data : observation.sensors) {
    if (!is_laser(data.scan) || !within(10, data.time_offset)) return "sensors";
  }
  if (observation.stereo && observation.stereo->fault() != nullptr) return "stereo";
  if (observation.path &&
      !std::all_of(observation.path->begin(), observation.path->end(), is_sane)) {
    return "path";
  }
  for (const Vec2 point : observation.known_obstacles) {
    if (!within(1e9, point.x, point.y)) return "obstacles";
  }
  return nullptr;
}

Navigator::Navigator(std::unique_ptr<Behaviour> behaviour, const Robot& robot,
                     const NavigationOptions& options)
    : behaviour_(std::move(behaviour)),
      machine_(std::make_unique<Machine>(validated(robot), options.memory)),
      watch_(std::make_unique<Watch>(robot, options)),
      monitor_(robot, validated(options).safety),
      memory_(options.memory) {
  if (memory_ && memory_->is_stopped) monitor_.read_switches({.emergency_stop = true}, 0);
}

Navigator::Navigator(Navigator&&) noexcept = default;
Navigator& Navigator::operator=(Navigator&&) noexcept = default;
Navigator::~Navigator() = default;

Command Navigator::step(const Observation& observation) {
  if (std::isfinite(observation.t)) stamp_ = observation.t;
  if (const char* field = unusable_field(observation)) {
    monitor_.read_switches(observation, clock_.now());
    return reject(
        fmt::format("{} holds a number that is not finite or is impossibly large", field));
  }

  const SteadyClock::Reading time = clock_.read(observation.t);
  const Observation checked = watch_->check(observation, clock_, status_.estimate, *machine_);
  Tick tick = machine_->tick(checked, clock_, time.elapsed, behaviour_->drives() && !time.jump);
  tick.was_held = was_held_;
  watch_->limit(tick);
  Proposal proposal = behaviour_->step(checked, tick, status_);
  watch_->slow(proposal.command);
  status_.health = watch_->sensors.health();
  if (SensorHealth& main = status_.health.front();
      !proposal.sensor_trouble.empty() && main.health != Health::failed) {
    main = {main.name, Health::failed, proposal.sensor_trouble};
  }
  machine_->learn(status_.estimate);
  if (behaviour_->drives()) status_.response = machine_->learner.response();
  return guard(std::move(proposal), observation, time.jump);
}

Command Navigator::guard(Proposal proposal, const Observation& observation,
                         std::optional<double> clock_jump) {
  if (!behaviour_->drives()) {
    monitor_.read_switches(observation, clock_.now());
    if (std::optional<Veto> veto = monitor_.check_emergency()) return reject(veto->reason);
    return send(std::move(proposal.command), false);
  }
  if (std::optional<Veto> veto = review(observation, proposal)) {
    return send(halt(DriveState::stopped, std::move(veto->reason)), !veto->is_obstacle);
  }
  if (clock_jump) return reject(fmt::format("the clock jumped by {:.1f} s", *clock_jump));
  return send(explain_standing(std::move(proposal.command)), false);
}

Command Navigator::explain_standing(Command command) {
  constexpr double kAsGoodAsNothing = 0.01;
  constexpr double kLongestPause = 2;
  const bool is_asked = std::abs(command.speed) + std::abs(command.turn_rate) > kAsGoodAsNothing;
  if (is_asked || command.state != DriveState::driving) asked_at_ = clock_.now();
  if (command.reason.empty() && clock_.now() - asked_at_ > kLongestPause) {
    command.reason = "no motion from here makes progress";
  }
  return command;
}

Command Navigator::reject(std::string reason) {
  return send(halt(DriveState::stopped, std::move(reason)), true);
}

std::optional<Veto> Navigator::review(const Observation& observation, const Proposal& proposal) {
  const Estimate& estimate = status_.estimate;
  const Actuators actuators = machine_->actuators.state();
  const DriveResponse& response = machine_->learner.response();
  Circumstances now{
      .t = clock_.now(),
      .period = clock_.period(),
      .momentum = {.speed = std::max(response.speed_gain.value, 1.0) * actuators.speed,
                   .turn = actuators.turn},
      .learned = response,
      .sight = watch_->sensors.sight(),
      .fault = watch_->sensors.fault(),
      .motion = watch_->sensors.motion()};
  if (!proposal.sensor_trouble.empty()) {
    now.blindness =
        fmt::format("{} has failed: {}", status_.health.front().name, proposal.sensor_trouble);
  }
  if (!proposal.is_by_hand) {
    now.position_sigma =
        std::max(estimate.sigma_bound, estimate.is_between_walls ? 0 : estimate.position_sigma);
    now.blind_distance = estimate.blind_distance;
  }
  if (estimate.T_map_robot) now.pose = estimate.T_map_robot->planar();
  if (status_.guidance) now.corridor_excess = status_.guidance->corridor_excess;
  monitor_.observe(observation, proposal.sighting, now);
  if (const std::optional<Sighting> more = watch_->between_frames(observation)) monitor_.add(*more);
  return monitor_.check(proposal.command);
}

Command Navigator::send(Command command, bool is_held) {
  command.t = stamp_;
  was_held_ = is_held;
  machine_->send(command);
  monitor_.note_sent(command, clock_.now());
  if (is_held) asked_at_ = clock_.now();
  const bool is_emergency = monitor_.check_emergency().has_value();
  if (memory_) memory_->is_stopped = is_emergency;
  behaviour_->note_sent(command, is_emergency, status_);
  return command;
}

}  // namespace retrace
