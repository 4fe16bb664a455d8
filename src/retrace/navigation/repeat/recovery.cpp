#include "retrace/navigation/repeat/recovery.hpp"

#include <fmt/format.h>

#include <cmath>

namespace retrace::navigation {
namespace {

/// A lost robot stands this long before it backs up, since what hid the map may pass by itself.
constexpr double kWaitBeforeBacktrack = 3;
/// Losing the map this near to where it was last lost means that the way there is no use, m.
constexpr double kSameTrouble = 3;
constexpr int kMostBacktracks = 2;

}  // namespace

void Recovery::follow(const Senses& senses, const Location& location) {
  backtrack_.follow(senses.stride, site_.tracking());
  // A hint from the operator starts the search afresh, and leaves no fix to back up from.
  if (!site_.tracking().has_been_found()) backtrack_.end();
  if (!location.is_matched || !location.fix) return;
  doubt_.reset();
  lost_since_.reset();
  backtrack_.end();
}

std::optional<std::string> Recovery::doubt(const Senses& senses, const Location& location,
                                           const std::optional<Guidance>& guidance) {
  constexpr double kSigmas = 3;
  constexpr double kNoDoubt = 0.1;
  const Tracking& tracking = site_.tracking();
  const Robot& robot = site_.robot();
  const double speed = std::abs(senses.tick.actuators.speed);
  const double stopping = speed * (senses.tick.period + senses.tick.reaction_time) +
                          square(speed) / (2 * robot.limits.accel);
  const double most_blind = site_.options().lidar.blind_distance;

  // Without its submaps the robot knows neither where it is nor what is new.
  const bool is_late = site_.access().is_late() || (late_distance_ > 0 && !senses.stride.has_frame);
  late_distance_ = is_late ? late_distance_ + length_of(senses.stride.motion.mean) : 0;
  is_held_for_disk_ = is_late && (is_held_for_disk_ || late_distance_ + stopping >= most_blind);
  if (is_held_for_disk_) return map::LateError().what();

  const double blind = tracking.blind_distance();
  if (!tracking.is_matched() && blind + stopping >= most_blind) {
    doubt_ = fmt::format("no match to the map for {:.1f} m", blind);
  }
  // Moving on to the route's vertex adds an edge's doubt, which the route shares and so cancels.
  const UncertainPose located = location.fix.value_or(Fix{}).T_vertex_robot;
  const double lateral_sigma =
      tracking.is_between_walls() ? tracking.lateral_sigma() : std::sqrt(located.covariance[7]);
  const double reach = kSigmas * (lateral_sigma + stopping * located.yaw_sigma());
  if (!doubt_ && guidance && reach > kNoDoubt && guidance->corridor_excess + reach > 0) {
    doubt_ = fmt::format("the position is uncertain by {:.2f} m, which may be outside the corridor",
                         lateral_sigma);
    if (!tracking.is_matched())
      doubt_ = fmt::format("no match to the map for {:.1f} m; {}", blind, *doubt_);
  }
  return doubt_;
}

Proposal Recovery::step(const Senses& senses, Command stop, std::optional<Spot> spot,
                        Status& status) {
  const double t = senses.tick.t;
  const bool is_blind = senses.stride.has_frame && !senses.stride.is_matched;
  // Backing up needs odometry that sees the way, and is no cure for a slow disk.
  if (is_blind || site_.access().is_late()) lost_since_.reset();
  lost_since_ = lost_since_.value_or(t);
  if (spot && t - *lost_since_ >= kWaitBeforeBacktrack) backtrack_from(*spot);
  if (!is_backing_up() || is_blind) return {std::move(stop)};

  // The way back is known from the live run, so the distance driven blind is no cause to stop.
  const Fix& fix = site_.tracking().fix();
  status.estimate = {
      .state = Localization::dead_reckoning,
      .T_map_robot = site_.graph().vertices()[fix.vertex].T_map_vertex * fix.T_vertex_robot.mean,
      .position_sigma = fix.T_vertex_robot.position_sigma(),
      .yaw_sigma = fix.T_vertex_robot.yaw_sigma()};
  status.guidance.reset();
  std::optional<Sighting> sighting = site_.obstacles().solids(senses);
  Command command = backtrack_.step(senses.tick, sighting);
  return {std::move(command), std::move(sighting)};
}

void Recovery::backtrack_from(Spot spot) {
  const Tracking& tracking = site_.tracking();
  const NavigationOptions& options = site_.options();
  const double station = site_.graph().station_of(spot);
  const bool is_new_trouble = std::abs(station - trouble_) > kSameTrouble;
  const bool may_help =
      options.network.backtrack && !is_backing_up() && tracking.has_been_found() &&
      !tracking.is_matched() && !tracking.is_displaced() &&
      tracking.fix().T_vertex_robot.position_sigma() < options.lidar.largest_sigma &&
      (backtracks_ < kMostBacktracks || is_new_trouble);
  if (!may_help || !backtrack_.begin(site_.robot(), options)) return;
  backtracks_ = is_new_trouble ? 1 : backtracks_ + 1;
  trouble_ = station;
  if (backtracks_ == kMostBacktracks) unusable_spot_ = spot;
}

}  // namespace retrace::navigation
