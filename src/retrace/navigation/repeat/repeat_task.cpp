#include "retrace/navigation/repeat/repeat_task.hpp"

#include <fmt/core.h>

#include <utility>

#include "retrace/core/error.hpp"
#include "retrace/map/places.hpp"
#include "retrace/navigation/repeat/backtrack.hpp"
#include "retrace/navigation/repeat/journey.hpp"

namespace retrace::navigation {
namespace {

/// A lost robot stands this long before it backs up, since what hid the map may pass by itself.
constexpr double kWaitBeforeBacktrack = 3;
/// Losing the map this near to where it was last lost means that the way there is no use, m.
constexpr double kSameTrouble = 3;
constexpr int kMostBacktracks = 2;
constexpr double kRememberPeriod = 5;

class RepeatTask final : public Task {
 public:
  RepeatTask(Site& site, Goal goal)
      : site_(site),
        goal_(std::move(goal)),
        options_(site.options),
        shape_{.robot = site.robot,
               .T_taught_robot = robot_in_taught_frame(site.map, site.robot),
               .corridor = site.options.corridor,
               .widest_corridor = site.perception->widest_corridor()} {
    if (site.perception->assesses_terrain()) {
      options_.corridor = shape_.corridor = std::min(shape_.corridor, shape_.widest_corridor);
    }
    if (shape_.corridor <= shape_.widest_corridor) return;
    throw InputError(fmt::format(
        "corridor is {} m, but the map's terrain allows this robot {:.1f} m; narrow it, or teach "
        "again with a larger terrain.reach",
        shape_.corridor, shape_.widest_corridor));
  }

  Proposal step(const Moment& moment, bool is_paused, Status& status,
                MissionState& state) override {
    site_.localize(status);
    Tracking& tracking = site_.perception->tracking();
    // Moving on to the next vertex adds an edge's doubt, which the route shares and so cancels.
    const UncertainPose located =
        tracking.is_placed() ? tracking.fix().T_vertex_robot : UncertainPose{};
    backtrack_.follow(moment.stride, tracking);
    if (tracking.is_matched() && tracking.is_placed()) note_found();
    if (tracking.is_placed() && !backtrack_.is_under_way()) find_on_route(moment, is_paused, state);
    if (journey_) journey_->describe(state);

    if (is_paused || !tracking.is_placed() || backtrack_.is_under_way()) {
      if (journey_) journey_->interrupt();
      if (is_paused) return {halt(DriveState::waiting, "paused")};
      return recover(moment, site_.halt_unplaced(), status);
    }
    std::optional<Sighting> sighting = site_.perception->changes();
    if (std::optional<std::string> doubt = doubt_of(moment.tick, located, status)) {
      journey_->interrupt();
      return recover(moment, halt(DriveState::lost, std::move(*doubt)), status);
    }
    if (!status.guidance) status.guidance.emplace();
    Command command = journey_->step(moment.tick, tracking.fix(), sighting, *status.guidance);
    is_done_ = command.state == DriveState::arrived;
    remember(moment);
    return {std::move(command), std::move(sighting)};
  }

  bool is_done() const override { return is_done_; }

 private:
  void find_on_route(const Moment& moment, bool is_paused, MissionState& state) {
    Tracking& tracking = site_.perception->tracking();
    const double now = moment.observation.t;
    if (is_paused || !journey_ || !journey_->keep_up(tracking)) {
      site_.perception->settle();
      state.robot = site_.whereabouts();
      if (is_paused) return;
      if (journey_) journey_->start_again(*state.robot, now);
      if (!journey_) journey_.emplace(site_.map, shape_, options_, goal_, *state.robot, now);
    } else {
      state.robot = site_.whereabouts();
      std::optional<Spot> shut = journey_->blockage(moment.tick.t);
      if (!shut) shut = std::exchange(unusable_spot_, std::nullopt);
      if (!shut || !journey_->avoid(*shut, *state.robot, now)) return;
    }
    if (!journey_->keep_up(tracking)) throw InputError("the route does not begin at the robot");
  }

  /// Why the robot must not drive on, though it is still placed. That lasts until a frame matches.
  std::optional<std::string> doubt_of(const Tick& tick, const UncertainPose& pose,
                                      const Status& status) {
    const Tracking& tracking = site_.perception->tracking();
    constexpr double kSigmas = 3;
    constexpr double kNoDoubt = 0.1;
    const Robot& robot = site_.robot;
    const double speed = std::abs(tick.actuators.speed);
    const double stopping =
        speed * (tick.period + robot.lag) + square(speed) / (2 * robot.limits.accel);
    const double blind = tracking.blind_distance();
    if (!tracking.is_matched() && blind + stopping >= site_.options.lidar.blind_distance) {
      doubt_ = fmt::format("no match to the map for {:.1f} m", blind);
    }
    const double lateral_sigma = std::sqrt(pose.covariance[7]);
    const double reach = kSigmas * (lateral_sigma + stopping * pose.yaw_sigma());
    if (!doubt_ && status.guidance && reach > kNoDoubt &&
        status.guidance->corridor_excess + reach > 0) {
      doubt_ =
          fmt::format("the position is uncertain by {:.2f} m, which may be outside the corridor",
                      lateral_sigma);
    }
    return doubt_;
  }

  void note_found() {
    doubt_.reset();
    lost_since_.reset();
    backtrack_.end();
  }

  /// Stands with `stop`, and after a while backs up, where odometry still sees the way.
  Proposal recover(const Moment& moment, Command stop, Status& status) {
    const Tracking& tracking = site_.perception->tracking();
    const bool is_blind = moment.stride.has_frame && !moment.stride.is_matched;
    if (is_blind || !lost_since_) lost_since_ = moment.tick.t;
    if (moment.tick.t - *lost_since_ >= kWaitBeforeBacktrack && may_backtrack()) begin_backtrack();
    if (!backtrack_.is_under_way() || is_blind) return {std::move(stop)};

    // The way back is known from the live run, so the distance driven blind is no cause to stop.
    const Fix& fix = tracking.fix();
    status.estimate = {.state = Localization::dead_reckoning,
                       .T_map_robot = site_.map.graph().vertices()[fix.vertex].T_map_vertex *
                                      fix.T_vertex_robot.mean,
                       .position_sigma = fix.T_vertex_robot.position_sigma(),
                       .yaw_sigma = fix.T_vertex_robot.yaw_sigma()};
    status.guidance.reset();
    std::optional<Sighting> sighting = site_.perception->solids(moment.observation);
    Command command = backtrack_.step(moment.tick, sighting);
    return {std::move(command), std::move(sighting)};
  }

  double station() const { return site_.map.graph().station_of(journey_->spot()); }

  bool may_backtrack() const {
    const Tracking& tracking = site_.perception->tracking();
    return site_.options.network.backtrack && journey_ && !backtrack_.is_under_way() &&
           !tracking.is_matched() &&
           tracking.fix().T_vertex_robot.position_sigma() < site_.options.lidar.largest_sigma &&
           (backtracks_ < kMostBacktracks || std::abs(station() - trouble_) > kSameTrouble);
  }

  void begin_backtrack() {
    if (!backtrack_.begin(site_.robot, site_.options)) return;
    backtracks_ = std::abs(station() - trouble_) > kSameTrouble ? 1 : backtracks_ + 1;
    trouble_ = station();
    if (backtracks_ == kMostBacktracks) unusable_spot_ = journey_->spot();
  }

  void remember(const Moment& moment) {
    if (site_.writable_map == nullptr || !site_.options.network.remember) return;
    Map& map = *site_.writable_map;
    site_.perception->remember(map, moment.observation.t);
    if (is_done_) site_.perception->end_repeat();
    map.graph().note_traversal(journey_->spot().vertex, moment.observation.t);
    if (moment.tick.t < next_commit_ && !is_done_) return;
    next_commit_ = moment.tick.t + kRememberPeriod;
    map.checkpoint();
  }

  Site& site_;
  Goal goal_;
  NavigationOptions options_;
  TaughtRoute::Options shape_;
  std::optional<Journey> journey_;
  bool is_done_ = false;

  std::optional<std::string> doubt_;
  std::optional<double> lost_since_;
  Backtrack backtrack_;
  int backtracks_ = 0;
  double trouble_ = 0;  ///< The station at which the map was last lost
  std::optional<Spot> unusable_spot_;
  double next_commit_ = 0;
};

}  // namespace

std::unique_ptr<Task> make_repeat_task(Site& site, const Goal& repeat) {
  map::stops_of(site.map.graph(), repeat, map::spot_of(site.map.graph(), {.place = "end"}));
  return std::make_unique<RepeatTask>(site, repeat);
}

}  // namespace retrace::navigation
