#include "retrace/reactive/explorer.hpp"

#include <algorithm>
#include <limits>

#include "retrace/core/settings.hpp"
#include "retrace/reactive/arc_guard.hpp"
#include "retrace/reactive/line_steering.hpp"

namespace retrace {
namespace {

/// The speed law only tends to zero. Below this share of the cruising speed, the way is blocked.
constexpr double kBlockedShare = 0.05;
/// A turn on the spot ends once the way ahead allows this share.
constexpr double kOpenShare = 0.6;
constexpr double kBrakingShare = 0.7;
constexpr double kSpotTurnShare = 0.5;
/// The body is steered this much wider of corners than the margin, where there is room.
constexpr double kExtraBerth = 0.3;
constexpr double kBerthSeconds = 0.7;

double approach(double value, double target, double most_change) {
  return std::clamp(target, value - most_change, value + most_change);
}

}  // namespace

Explorer::Explorer(Robot robot, double cruising_speed, double margin, const ExploreOptions& options)
    : robot_(std::move(robot)),
      cruising_speed_(cruising_speed),
      margin_(margin),
      options_(validated(options)) {}

Command Explorer::step(const Sighting& sighting, double speed, double elapsed) {
  // Something else may have stopped the robot, and the ramp then starts from where it is.
  last_.speed = std::min(
      last_.speed, std::max(speed, 0.0) + robot_.limits.accel * (robot_.reaction_time() + elapsed));
  const std::optional<Gap> gap = find_gap(sighting);
  if (!gap) {
    lines_ = {};
    return turn_away(sighting, "there is no gap ahead", elapsed);
  }
  fit_lines(
      clusters_beside(sighting, gap->heading(), options_.cluster_inner, options_.cluster_outer),
      elapsed);
  const double curvature = choose_curvature(sighting, gap->heading(), speed);
  double wanted = choose_speed(sighting, curvature);
  if (wanted < (turning_ == 0 ? kBlockedShare : kOpenShare) * cruising_speed_) {
    return turn_away(sighting, "the way ahead is blocked", elapsed);
  }
  turning_ = 0;
  if (robot_.is_car())
    return within_rates(wanted, std::atan(robot_.wheelbase * curvature), elapsed);
  wanted = std::min(wanted, robot_.limits.turn_rate / std::max(std::abs(curvature), 1e-9));
  const double reached = approach(last_.speed, wanted, robot_.limits.accel * elapsed);
  return within_rates(wanted, reached * curvature, elapsed);
}

// In a tight bend no ray may reach the safe range, though the way goes on.
std::optional<Gap> Explorer::find_gap(const Sighting& sighting) const {
  if (std::optional<Gap> gap = widest_gap(sighting, options_.safe_range)) return gap;
  return widest_gap(sighting, (options_.safe_range + options_.stop_range) / 2);
}

void Explorer::fit_lines(const Clusters& clusters, double elapsed) {
  if (options_.lines == LineFit::parallel) {
    if (const auto parallel = widest_parallel_lines(clusters.left, clusters.right)) {
      lines_ = *parallel;
      return;
    }
  }
  const double kept =
      options_.lines == LineFit::smoothed ? std::exp(-elapsed / options_.smoothing_time) : 0;
  const auto pull = [kept](const std::optional<BoundingLine>& before) {
    return before ? kept * before->w : Vec2{};
  };
  lines_ = {.left = farthest_line(clusters.left, pull(lines_.left)),
            .right = farthest_line(clusters.right, pull(lines_.right))};
}

double Explorer::choose_curvature(const Sighting& sighting, double heading, double speed) const {
  // With no line to go by, take the arc to the middle of the gap.
  double curvature = reactive::linearizing_curvature(lines_, speed, options_)
                         .value_or(2 * std::sin(heading) / options_.safe_range);
  const Footprint& body = robot_.footprint;
  const double half_width = std::max(body.high().y, -body.low().y);
  if (options_.guard_body) {
    const double narrowest = half_width + margin_;
    const double widest = narrowest + kExtraBerth;
    const reactive::Berth berth{
        .divide = unit_vector(heading),
        .width = options_.keep == Keep::centre
                     ? widest
                     : std::clamp(options_.side_distance - kExtraBerth, narrowest, widest),
        .reach = std::max({kBerthSeconds * speed, robot_.least_turn_radius(), narrowest}) +
                 body.high().x};
    curvature = reactive::curvature_with_berth(sighting, berth, curvature);
  }
  // A differential drive may go as far as to pivot about its side.
  const double radius = robot_.is_car() ? robot_.least_turn_radius() : std::max(half_width, 0.1);
  return std::clamp(curvature, -1 / radius, 1 / radius);
}

double Explorer::choose_speed(const Sighting& sighting, double curvature) const {
  const double slope = std::tan(options_.slowing_angle);
  double nearest_squared = std::numeric_limits<double>::infinity();
  for (const SolidPoint& point : sighting.points) {
    const Vec2 seen = point.position - sighting.sensor;
    if (std::abs(seen.y) <= slope * seen.x) {
      nearest_squared = std::min(nearest_squared, dot(seen, seen));
    }
  }
  const double room = std::max(std::sqrt(nearest_squared) - options_.stop_range, 0.0);
  const double speed = -cruising_speed_ * std::expm1(-room / options_.slowing_range);
  if (!options_.guard_body) return speed;

  const double run =
      reactive::free_run_on_arc(sighting.points, robot_.footprint, curvature, margin_);
  const double braking = kBrakingShare * robot_.limits.accel;
  const double late = braking * (robot_.reaction_time() + 0.1);
  return std::min(speed, std::sqrt(square(late) + 2 * braking * run) - late);
}

// A car can only wait. A differential drive turns to its more open side, and keeps to that side so
// that it does not dither.
Command Explorer::turn_away(const Sighting& sighting, std::string reason, double elapsed) {
  const auto is_in_the_way = [&](const SolidPoint& point) {
    return norm(point.position) < robot_.footprint.radius() + margin_ / 2;
  };
  double openness = 0;
  bool sees = false;
  for (std::size_t i = 0; i < sighting.rays.size(); ++i) {
    const double bearing = sighting.first_bearing + static_cast<double>(i) * sighting.bearing_step;
    openness += wrap_angle(bearing) > 0 ? sighting.rays[i].far : -sighting.rays[i].far;
    sees = sees || sighting.rays[i].far > sighting.rays[i].near;
  }
  if (robot_.is_car() || !sees ||
      std::any_of(sighting.points.begin(), sighting.points.end(), is_in_the_way)) {
    return last_ = halt(DriveState::waiting, std::move(reason));
  }
  if (turning_ == 0) turning_ = openness >= 0 ? 1 : -1;
  last_.speed = 0;
  Command command = within_rates(0, turning_ * kSpotTurnShare * robot_.limits.turn_rate, elapsed);
  command.reason = std::move(reason);
  return command;
}

Command Explorer::within_rates(double speed, double turn, double elapsed) {
  const Limits& limits = robot_.limits;
  Command command{.speed = approach(last_.speed, speed, limits.accel * elapsed),
                  .state = DriveState::driving};
  if (robot_.is_car()) {
    command.steer = approach(last_.steer, std::clamp(turn, -limits.steer, limits.steer),
                             limits.steer_rate * elapsed);
    command.turn_rate = command.speed * std::tan(command.steer) / robot_.wheelbase;
  } else {
    command.turn_rate =
        approach(last_.turn_rate, std::clamp(turn, -limits.turn_rate, limits.turn_rate),
                 limits.turn_accel * elapsed);
  }
  return last_ = command;
}

}  // namespace retrace
