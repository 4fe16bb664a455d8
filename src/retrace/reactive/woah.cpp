#include "retrace/reactive/woah.hpp"

#include <algorithm>
#include <optional>

#include "retrace/core/error.hpp"
#include "retrace/core/settings.hpp"
#include "retrace/reactive/open_corridors.hpp"

namespace retrace {
namespace {

/// Nearer than this to the edge of the field of view, a corridor is not seen whole until it is two
/// widths long.
constexpr double kEdgeOfView = 0.25;
/// Below these the robot is as good as standing.
constexpr double kCreep = 0.01;
constexpr double kSettledBearing = 0.02;

std::optional<double> best_bearing(const Sighting& sighting,
                                   std::span<const reactive::PolarPoint> points, Vec2 goal,
                                   double width, double turn_resistance) {
  const reactive::Fan fan{.first = sighting.first_bearing,
                          .step = sighting.bearing_step,
                          .count = static_cast<int>(sighting.rays.size())};
  if (fan.count == 0 || !(fan.step > 0)) return std::nullopt;
  const std::vector<double> lengths = reactive::corridor_lengths(points, fan, width);
  const bool is_full_circle = (fan.count + 0.5) * fan.step > 2 * kPi;
  const int edge = is_full_circle ? 0 : static_cast<int>(kEdgeOfView / fan.step);
  const double goal_bearing = angle_of(goal);
  const double goal_range = norm(goal);

  std::optional<double> best;
  double most_progress = 0;
  for (int i = edge; i < fan.count - edge; ++i) {
    const double run = std::min(goal_range, lengths[i]);
    const double off_goal = wrap_angle(fan.at(i) - goal_bearing);
    const bool is_seen = sighting.rays[i].far > sighting.rays[i].near;
    if (!is_seen || run <= most_progress || std::abs(off_goal) >= kPi / 2) continue;
    const double progress = run * std::pow(std::cos(off_goal), turn_resistance);
    if (progress > most_progress) {
      most_progress = progress;
      best = wrap_angle(fan.at(i));
    }
  }
  return best;
}

}  // namespace

Woah::Woah(const Robot& robot, double cruising_speed, double margin, const WoahOptions& options)
    : options_(validated(options)),
      cruising_speed_(cruising_speed),
      turn_rate_(robot.limits.turn_rate) {
  if (robot.is_car()) {
    throw InputError("WOAH turns on the spot, which a car cannot; use goto.method predictive");
  }
  const double safety_margin = options.safety_margin > 0 ? options.safety_margin : 2 * margin;
  const Footprint& body = robot.footprint;
  width_ = 2 * std::max(body.high().y, -body.low().y) + safety_margin;
  // The paper stops two margins from the sensor, which may be less than the robot's own reach.
  stop_range_ = std::max(2 * safety_margin, body.radius() + safety_margin / 2);
}

Command Woah::step(const Sighting& sighting, const WoahGoal& goal) const {
  const double goal_bearing = angle_of(goal.position);
  if (std::abs(goal_bearing) >= kPi / 2) {
    return {.turn_rate = std::copysign(turn_rate_, goal_bearing), .state = DriveState::driving};
  }
  std::vector<reactive::PolarPoint> points;
  points.reserve(sighting.points.size());
  for (const SolidPoint& point : sighting.points) {
    points.push_back({.bearing = angle_of(point.position), .range = norm(point.position)});
  }
  const std::optional<double> bearing =
      best_bearing(sighting, points, goal.position, corridor_width(), options_.turn_resistance);
  if (!bearing) return halt(DriveState::waiting, "the scan shows nothing towards the waypoint");

  double room = reactive::swept_corridor_length(points, *bearing, width_) - stop_range_;
  if (room < kCreep && std::abs(*bearing) < kSettledBearing) {
    return halt(DriveState::waiting, "no open corridor leads towards the waypoint");
  }
  if (goal.is_final) room = std::min(room, norm(goal.position));
  const double turn_share =
      std::pow(std::min(2 * std::abs(*bearing) / kPi, 1.0), 1 / options_.turn_intensity);
  return {.speed = std::clamp(room / options_.min_impact_time, 0.0, cruising_speed_),
          .turn_rate = std::copysign(turn_rate_ * turn_share, *bearing),
          .state = DriveState::driving};
}

}  // namespace retrace
