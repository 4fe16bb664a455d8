#include "retrace/navigation/repeat/repeat_task.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "retrace/core/error.hpp"
#include "retrace/estimation/calibrator.hpp"
#include "retrace/map/places.hpp"

namespace retrace::navigation {

// The step of a repeat, whole. Its proposal goes to the guard, in Navigator::step, which no
// behaviour can go round.
Proposal RepeatTask::step(const Observation& observation, const Tick& tick, Status& status,
                          MissionState& state) {
  const Senses senses = site_.sense(observation, tick);
  const Location location = localize(senses, status);
  const std::optional<Fix> fix = keep_to_route(senses, location, state);
  if (!fix) return recover(senses, site_.halt_unplaced(), status);

  std::optional<Sighting> sighting = changes(senses, *fix);
  const std::optional<std::string> doubt = recovery_.doubt(senses, location, status.guidance);
  if (doubt) return recover(senses, halt(DriveState::lost, *doubt), status);

  RouteDriver& driver = journey_->driver();
  const Stretch stretch = journey_->stretch_at(*fix, tick);
  const Scene scene = driver.perceive(sighting, stretch);
  const Manoeuvre manoeuvre = driver.plan(stretch, scene);
  Command command = driver.control(manoeuvre, stretch, scene);

  status.guidance = journey_->move_on(driver.describe(stretch, scene));
  if (command.state == DriveState::arrived) command = arrival(std::move(command));
  remember(senses, command.state == DriveState::arrived);
  return {.command = std::move(command),
          .sighting = std::move(sighting),
          .sensor_trouble = site_.obstacles().trouble()};
}

RepeatTask::RepeatTask(Site& site, Goal repeat)
    : site_(site), goal_(std::move(repeat)), options_(site.options()), recovery_(site) {
  // Stops that do not exist are refused now, and not once the robot is found.
  map::stops_of(site.graph(), goal_, map::spot_of(site.graph(), {.place = "end"}));
  const Pose3 T_taught_robot = robot_in_taught_frame(site.access().map(), site.robot());
  const CorridorLimit limit = site.obstacles().corridor_limit();
  if (limit.is_setting) options_.corridor = std::min(options_.corridor, limit.width);
  if (!(options_.corridor <= limit.width)) {
    throw InputError(fmt::format(
        "corridor is {} m, but the map's terrain allows this robot {:.1f} m; narrow it, or teach "
        "again with a larger terrain.reach",
        options_.corridor, limit.width));
  }
  shape_ = {.robot = site.robot(),
            .T_taught_robot = T_taught_robot,
            .corridor = options_.corridor,
            .widest_corridor = limit.width,
            .T_stated_body = estimation::frame_correction(site.robot().T_robot_sensor,
                                                          site.calibration().mount_yaw),
            .ground = &site.ground()};
  site.locator().calibrate(site.calibration());
}

Proposal RepeatTask::pause(const Senses& senses, Status& status, MissionState& state) {
  if (localize(senses, status).fix && !recovery_.is_backing_up()) {
    site_.locator().settle(senses);
    state.robot = site_.whereabouts();
  }
  if (journey_) {
    journey_->describe(state);
    journey_->interrupt();
  }
  return {halt(DriveState::waiting, "paused")};
}

Location RepeatTask::localize(const Senses& senses, Status& status) {
  Location location = site_.locator().localize(senses);
  status.estimate = location.estimate;
  recovery_.follow(senses, location);
  return location;
}

/// The fix, restated from the route's nearest vertex. Empty for a robot that cannot drive on.
std::optional<Fix> RepeatTask::keep_to_route(const Senses& senses, const Location& location,
                                             MissionState& state) {
  const bool is_placed = location.fix && !recovery_.is_backing_up();
  if (is_placed) find_on_route(senses, state);
  if (journey_) journey_->describe(state);
  if (!is_placed || !site_.tracking().is_placed()) return std::nullopt;
  return site_.tracking().fix();
}

/// Plans a route for a robot that has none, has left it, or finds it shut.
void RepeatTask::find_on_route(const Senses& senses, MissionState& state) {
  const double now = senses.observation.t;
  const bool is_on_route = journey_ && journey_->keep_up(site_.tracking());
  if (!is_on_route) site_.locator().settle(senses);
  const Whereabouts& robot = state.robot.emplace(site_.whereabouts());
  if (!journey_) {
    journey_ = std::make_unique<Journey>(site_.access().map(), shape_, options_, goal_, robot, now);
  } else if (!is_on_route) {
    journey_->start_again(robot, now);
  } else {
    std::optional<Spot> shut = journey_->blockage(senses.tick.t);
    if (!shut) shut = recovery_.take_unusable_spot();
    if (!shut || !journey_->avoid(*shut, robot, now)) return;
  }
  if (!journey_->keep_up(site_.tracking()))
    throw InputError("the route does not begin at the robot");
}

/// Perception works in the frame that the stated mount gives, and driving in the true one.
std::optional<Sighting> RepeatTask::changes(const Senses& senses, const Fix& fix) {
  const std::optional<Sighting> sighting = site_.obstacles().changes(senses, fix);
  return sighting ? std::optional(sighting->seen_from(shape_.T_stated_body)) : std::nullopt;
}

/// Arrival is the one claim that nothing comes after to correct.
Command RepeatTask::arrival(Command claim) {
  const std::optional<std::string> doubt = site_.locator().doubt_of_arrival();
  return doubt ? halt(DriveState::lost, *doubt) : std::move(claim);
}

Proposal RepeatTask::recover(const Senses& senses, Command stop, Status& status) {
  if (!journey_) return recovery_.step(senses, std::move(stop), std::nullopt, status);
  journey_->interrupt();
  return recovery_.step(senses, std::move(stop), journey_->spot(), status);
}

void RepeatTask::remember(const Senses& senses, bool has_arrived) {
  constexpr double kCheckpointPeriod = 5;
  MapAccess& access = site_.access();
  if (!access.is_writable() || !options_.network.remember) return;
  if (!access.write_fault().empty()) return site_.forget_experiences();

  site_.experience_recorder().add(senses, site_.locator());
  if (has_arrived) site_.experience_recorder().conclude();
  access.writable().graph().note_traversal(journey_->spot().vertex, senses.observation.t);
  if (senses.tick.t < next_checkpoint_ && !has_arrived) return;
  next_checkpoint_ = senses.tick.t + kCheckpointPeriod;
  access.writable().checkpoint();
}

}  // namespace retrace::navigation
