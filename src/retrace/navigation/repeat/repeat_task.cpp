#include "retrace/navigation/repeat/repeat_task.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "retrace/core/checked.hpp"
#include "retrace/core/error.hpp"
#include "retrace/estimation/calibrator.hpp"
#include "retrace/navigation/repeat/room.hpp"

namespace retrace::navigation {
namespace {

Manoeuvre wait_at(const GateRequest& gate) {
  return {.state = DriveState::waiting,
          .reason = fmt::format("waiting for the gate {} to be granted", gate.name)};
}

}  // namespace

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

  if (auto stop = choose_route(senses, sighting, state))
    return {std::move(*stop), std::move(sighting)};

  RouteDriver& driver = journey_->driver();
  const Stretch stretch = stretch_ahead(senses, state);
  const Scene scene = driver.perceive(sighting, stretch);
  const bool is_at_gate = state.gate && state.gate->is_waited_for;
  const Manoeuvre manoeuvre = is_at_gate ? wait_at(*state.gate) : driver.plan(stretch, scene);
  Command command = driver.control(manoeuvre, stretch, scene);

  status.guidance = journey_->move_on(driver.describe(stretch, scene));
  if (command.state == DriveState::arrived) command = arrive(std::move(command), tick, state);
  state.tags = tags_beneath(*status.guidance);
  remember(senses, state.clock, command.state == DriveState::arrived);
  return {.command = std::move(command),
          .sighting = std::move(sighting),
          .sensor_trouble = site_.obstacles().trouble()};
}

RepeatTask::RepeatTask(Site& site, Gates& gates, TripMaker make_trip)
    : site_(site),
      gates_(gates),
      make_trip_(std::move(make_trip)),
      options_(site.options()),
      recovery_(site) {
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
  parking_.reset();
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
  if (is_placed) {
    is_on_route_ = journey_ && journey_->keep_up(site_.tracking());
    if (!is_on_route_) site_.locator().settle(senses);
    state.robot = start_by_ ? site_.whereabouts_by(*start_by_) : site_.whereabouts();
  }
  if (journey_) journey_->describe(state);
  if (!is_placed || !site_.tracking().is_placed()) return std::nullopt;
  return site_.tracking().fix();
}

/// Gives the journey a route where it has none, or a better one. Returns a stop where there is
/// none.
std::optional<Command> RepeatTask::choose_route(const Senses& senses,
                                                const std::optional<Sighting>& sighting,
                                                MissionState& state) {
  const Whereabouts& robot = checked(state.robot);
  if (!choice_)
    choice_ =
        std::make_unique<RouteChoice>(site_.graph(), site_.robot(), options_, make_trip_(robot));
  if (std::optional<NetworkRoute> route =
          sighting ? better_route(senses, *sighting, state) : std::nullopt) {
    const std::optional<Station> station =
        choice_->reaches_end() ? choice_->trip().station : std::nullopt;
    if (journey_) {
      journey_->take(std::move(*route), robot, station, is_on_route_);
    } else {
      journey_ = std::make_unique<Journey>(site_.access().map(), shape_, options_,
                                           std::move(*route), robot, station);
    }
    is_on_route_ = journey_->keep_up(site_.tracking());
    if (!is_on_route_) throw InputError("the route does not begin at the robot");
    journey_->describe(state);
    parking_.reset();
    start_by_.reset();
    has_turned_at_end_ = is_renewed_ = false;
  }
  if (choice_->is_abandoned()) return halt(DriveState::arrived, "");
  if (!choice_->why_shut().empty()) return halt(DriveState::waiting, choice_->why_shut());
  // Where there is room to turn is a part of the choice, so that waits for a frame.
  return is_on_route_ && !is_renewed_ ? std::nullopt : std::optional(halt(DriveState::driving, ""));
}

std::optional<NetworkRoute> RepeatTask::better_route(const Senses& senses, const Sighting& sighting,
                                                     const MissionState& state) {
  constexpr double kRetryPeriod = 1;
  constexpr int kFramesToBelieve = 4;
  const Map& map = site_.access().map();
  const double t = senses.tick.t;
  const Room room(sighting, site_.robot(), options_.margin);
  const auto start = [&] {
    const Whereabouts& robot = checked(state.robot);
    RouteChoice::Start from{.stance = robot.stance,
                            .stops_reached = journey() != nullptr ? journey_->stops_reached() : 0,
                            .t = senses.observation.t,
                            .clock = state.clock};
    const Spot spot = robot.stance.spot;
    if (!room.is_at({}))
      from.cramped = room.cramped_around(
          map, spot, (robot.T_vertex_robot.mean.inverse() * pose_at(map, spot)).planar());
    return from;
  };

  const bool is_shut = !choice_->why_shut().empty();
  const bool has_run_out = is_on_route_ && choice_->is_partial() && journey_->is_over();
  if (have_rules_changed() ||
      (is_shut ? t >= next_choice_ : !is_on_route_ || has_run_out || is_renewed_)) {
    next_choice_ = t + kRetryPeriod;
    if (!is_on_route_) choice_->forget_obstacles();
    return choice_->choose(start());
  }
  if (is_shut) return std::nullopt;

  std::optional<Spot> blocked = journey_->blockage(t);
  if (!blocked) blocked = recovery_.take_unusable_spot();
  if (blocked) return choice_->avoid(*blocked, start());

  const std::optional<Journey::Turn> turn = journey_->turn_ahead();
  const bool is_cramped =
      turn && !room.is_at(turn->T_robot_spot.position) && !choice_->is_known_cramped(turn->spot);
  cramped_frames_ = is_cramped ? cramped_frames_ + 1 : 0;
  if (!turn || cramped_frames_ != kFramesToBelieve) return std::nullopt;
  return choice_->turn_elsewhere(room.cramped_around(map, turn->spot, turn->T_robot_spot), start());
}

bool RepeatTask::have_rules_changed() {
  const PoseGraph& graph = site_.graph();
  if (std::exchange(markings_seen_, graph.markings_revision()) == graph.markings_revision())
    return false;
  return std::exchange(rules_seen_, graph.rules().changes()) != graph.rules().changes();
}

Stretch RepeatTask::stretch_ahead(const Senses& senses, MissionState& state) {
  // The rest is for the error along the way, and for that of the fix.
  constexpr double kLateralShare = 0.7;
  state.gate = journey_->heed(gates_, senses.tick.t);
  Stretch stretch = journey_->stretch_at(site_.tracking().fix(), senses.tick);
  if (parks() && !(state.gate && !state.gate->is_granted))
    stretch.lateral_tolerance = kLateralShare * options_.jobs.station_distance;
  return stretch;
}

/// A robot cannot park more exactly than it knows its place.
bool RepeatTask::parks() {
  return choice_->reaches_end() && choice_->trip().station &&
         site_.tracking().likely_error().position_sigma() < options_.jobs.station_distance;
}

std::vector<std::string> RepeatTask::tags_beneath(const Guidance& guidance) const {
  const bool is_astray = std::abs(guidance.lateral_error) > options_.jobs.tag_offset ||
                         journey_->driver().state() == DriverState::backing_up;
  return is_astray || journey_->is_over() ? std::vector<std::string>{} : journey_->rules().tags;
}

/// Perception works in the frame that the stated mount gives, and driving in the true one.
std::optional<Sighting> RepeatTask::changes(const Senses& senses, const Fix& fix) {
  const std::optional<Sighting> sighting = site_.obstacles().changes(senses, fix);
  return sighting ? std::optional(sighting->seen_from(shape_.T_stated_body)) : std::nullopt;
}

/// The driver has come to an end. At the trip's, the robot parks along the way, turns to the
/// station's heading and parks again, since a turn would make an error along the way a lateral one.
Command RepeatTask::arrive(Command claim, const Tick& tick, MissionState& state) {
  if (!journey_->is_over() || choice_->is_partial()) return halt(DriveState::driving, "");
  if (!parking_ && parks()) parking_.emplace(site_.robot(), options_.jobs);
  if (!has_turned_at_end_) {
    const bool is_along_way = std::abs(journey_->residual().yaw) < kSmoothJunctionAngle;
    if (parking_ && is_along_way && journey_->has_turn_at_end()) {
      if (std::optional<Command> move = parking_->step({journey_->residual().position, 0}, tick))
        return *move;
    }
    parking_.reset();
    has_turned_at_end_ = true;
    if (journey_->turn_at_end()) return halt(DriveState::driving, "");
    if (parks()) parking_.emplace(site_.robot(), options_.jobs);
  }
  if (parking_) {
    if (std::optional<Command> move = parking_->step(journey_->residual(), tick)) return *move;
  }
  // Arrival is the one claim that nothing comes after to correct.
  if (const std::optional<std::string> doubt = site_.locator().doubt_of_arrival())
    return halt(DriveState::lost, *doubt);
  const Pose2 residual = parking_ ? parking_->residual() : journey_->residual();
  if (!choice_->reaches_end()) return claim;
  state.residual = residual;
  if (!choice_->trip().station) return claim;
  const bool is_there = norm(residual.position) <= options_.jobs.station_distance &&
                        std::abs(residual.yaw) <= options_.jobs.station_angle;
  return halt(DriveState::arrived,
              is_there ? ""
                       : fmt::format("stopped {:.3f} m and {:.3f} rad from the place",
                                     norm(residual.position), std::abs(residual.yaw)));
}

Proposal RepeatTask::recover(const Senses& senses, Command stop, Status& status) {
  if (!journey_) return recovery_.step(senses, std::move(stop), std::nullopt, status);
  journey_->interrupt();
  parking_.reset();
  const std::optional<Spot> spot =
      journey_->rules().no_reversing ? std::nullopt : std::optional(journey_->stance().spot);
  return recovery_.step(senses, std::move(stop), spot, status);
}

void RepeatTask::remember(const Senses& senses, double clock, bool has_arrived) {
  constexpr double kCheckpointPeriod = 5;
  // So that it takes a few passes, and not one parked lorry, to change a way's fit.
  constexpr double kFitSettlesOver = 3;
  const VertexId vertex = journey_->stance().spot.vertex;
  Visit& visit = site_.visits().ways[vertex];
  visit.time = clock;
  const double stride = std::abs(senses.tick.actuators.speed) * senses.tick.period;
  visit.fit += std::min(stride / kFitSettlesOver, 1.0) * (site_.locator().fit() - visit.fit);

  MapAccess& access = site_.access();
  if (!access.is_writable() || !options_.network.remember) return;
  if (!access.write_fault().empty()) return site_.forget_experiences();

  site_.experience_recorder().add(senses, site_.locator());
  if (has_arrived) site_.experience_recorder().conclude();
  access.writable().graph().note_traversal(vertex, senses.observation.t);
  if (senses.tick.t < next_checkpoint_ && !has_arrived) return;
  next_checkpoint_ = senses.tick.t + kCheckpointPeriod;
  access.writable().checkpoint();
}

}  // namespace retrace::navigation
