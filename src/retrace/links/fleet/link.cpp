#include "retrace/links/fleet/link.hpp"

#include <fmt/core.h>

#include <utility>

namespace retrace::fleet {
namespace {

/// Whether the master should hear of it at once.
bool is_event(const Snapshot& before, const Snapshot& now) {
  const auto marks = [](const Snapshot& of) {
    const FleetState& fleet = of.fleet;
    return std::tuple(fleet.commission, fleet.commander, fleet.is_moving, fleet.wants_base,
                      fleet.is_emergency, fleet.pose.has_value(), of.mission->is_paused,
                      of.is_field_violated);
  };
  return marks(before) != marks(now) ||
         !std::ranges::equal(before.troubles, now.troubles, {}, &Trouble::type, &Trouble::type);
}

}  // namespace

std::optional<links::LinkInput> Link::receive() {
  hand_over();
  std::optional<links::LinkInput> input = robot_->receive();
  if (!input) return input;
  Observation& observation = input->observation;
  observation.fleet = {};
  measured_.reset();
  if (!input->fault.empty() || unusable_field(observation) != nullptr) return input;
  measured_ = observation.velocity;
  if (!last_) return input;
  observation.fleet = exchange_.take_news();
  if (observation.fleet.is_connected == last_->fleet.is_connected)
    observation.fleet.is_connected.reset();
  chores_.attend(*last_->fleet.commission, observation.fleet);
  return input;
}

void Link::send(const Command& command, const Status& status) {
  robot_->send(command, status);
  if (!status.mission) return;
  const std::optional<FleetState>& fleet = status.mission->fleet;
  if (!fleet) return;
  answered_ = {.mission = status.mission,
               .fleet = *fleet,
               .velocity = measured_.value_or(Velocity{command.speed, command.turn_rate}),
               .position_sigma = status.estimate.position_sigma,
               .is_field_violated = command.reason == kTooNearToBrake,
               .troubles = troubles(command, status, *fleet)};
}

// Only now has the state folder had its turn, so an order is on the disk before it is confirmed.
void Link::show(const Observation& observation, const Status& status) {
  robot_->show(observation, status);
  hand_over();
}

void Link::hand_over() {
  if (!answered_) return;
  exchange_.show(*answered_, !last_ || is_event(*last_, *answered_));
  last_ = std::exchange(answered_, std::nullopt);
}

std::vector<Trouble> Link::troubles(const Command& command, const Status& status,
                                    const FleetState& fleet) {
  constexpr double kRealStop = 1;
  const MissionState& mission = *status.mission;
  std::vector<Trouble> all;
  for (const SensorHealth& sensor : status.health) {
    if (sensor.health == Health::good) continue;
    const bool has_failed = sensor.health == Health::failed;
    all.push_back({has_failed ? "sensorFailed" : "sensorDegraded",
                   sensor.name + ": " + sensor.reason,
                   has_failed && command.state == DriveState::stopped});
  }
  if (const auto& battery = mission.battery;
      battery && battery->level < member_.navigation.battery.low)
    all.push_back({"batteryLow", fmt::format("the battery is at {:.0f} %", 100 * battery->level)});
  if (!mission.unsaved.empty()) all.push_back({"mapNotSaved", mission.unsaved});

  const char* type = nullptr;
  if (command.state == DriveState::localizing || command.state == DriveState::lost) {
    type = "localizationError";
  } else if (fleet.commission->has_base_left() && !mission.is_paused && !fleet.is_emergency) {
    if (command.state == DriveState::stopped) type = "safetyStop";
    if (command.state == DriveState::waiting && fleet.is_on_way)
      type = mission.gate && mission.gate->is_waited_for ? "gateShut" : "pathBlocked";
  }
  if (type == nullptr || command.t < held_since_) held_since_ = command.t;
  if (type != nullptr && command.t - held_since_ >= kRealStop)
    all.push_back({type, command.reason});
  return all;
}

}  // namespace retrace::fleet
