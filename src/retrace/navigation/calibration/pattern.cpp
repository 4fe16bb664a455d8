#include "retrace/navigation/calibration/pattern.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace retrace::navigation {
namespace {

constexpr double kFastestMove = 0.7;  // m/s
constexpr double kMoveLength = 2.5;
constexpr double kWeavePeriod = 3;
/// How fast a ramp rises, as a share of its top each second.
constexpr double kRampRise = 0.2;
constexpr int kRounds = 2;

}  // namespace

Pattern::Pattern(const Robot& robot, double cruising_speed, double margin)
    : robot_(robot), vehicle_(make_vehicle(robot)), margin_(margin) {
  const Limits& limits = robot.limits;
  const double speed = std::min({kFastestMove, cruising_speed,
                                 limits.reverse_speed > 0 ? limits.reverse_speed : limits.speed});
  const double time = std::min(kMoveLength / speed, 12.0);
  const double turn = robot.is_car() ? 0.6 * limits.steer : std::min(0.6 * limits.turn_rate, 0.8);
  for (int round = 0; round < kRounds; ++round) {
    const double side = round % 2 == 0 ? 1 : -1;
    moves_.push_back({Shape::step, {speed, 0}, time});
    moves_.push_back({Shape::weave, {speed, side * (robot.is_car() ? turn : turn / 2)}, time});
    moves_.push_back(robot.is_car() ? Move{Shape::step, {speed, side * turn}, time}
                                    : Move{Shape::step, {0, side * turn}, kPi / turn});
  }
  moves_.push_back({Shape::ramp, {std::min(speed, 0.2), 0}, 1 / kRampRise});
  if (!robot.is_car()) moves_.push_back({Shape::ramp, {0, turn}, 1 / kRampRise});
  for (const Move& move : moves_) planned_ += move.duration;
}

Actuators Pattern::target_of(const Move& move, double t) {
  if (move.is_return) t = move.duration - t;
  Actuators target = move.most;
  if (move.shape == Shape::weave) target.turn *= std::cos(2 * kPi * t / kWeavePeriod) > 0 ? 1 : -1;
  if (move.shape == Shape::ramp)
    target = {kRampRise * t * target.speed, kRampRise * t * target.turn};
  return target;
}

/// Up to where it would stop. A return is over ground that the robot has just left, which a sensor
/// at its front cannot see.
bool Pattern::has_room(const Tick& tick, Actuators target, const Sighting& sighting,
                       bool is_return) const {
  constexpr int kLooks = 8;
  constexpr double kTimeInHand = 0.7;
  const Footprint& body = robot_.footprint;
  const double time =
      tick.reaction_time + kTimeInHand + std::abs(target.speed) / robot_.limits.accel;
  const Pose2 end = arc(target.speed * time, vehicle_->yaw_rate(target).value * time);
  const double gap = is_return ? margin_ / 2 : margin_;
  for (int look = 1; look <= kLooks; ++look) {
    const Pose2 T_then_now = lerp(Pose2{}, end, static_cast<double>(look) / kLooks).inverse();
    const auto closes_in = [&](const SolidPoint& point) {
      const double then = body.distance_to(T_then_now * point.position);
      return then < gap && then < body.distance_to(point.position) - 0.01;
    };
    if (std::ranges::any_of(sighting.points, closes_in)) return false;
  }
  if (is_return || target.speed == 0) return true;
  // A lidar on top of a robot sees no ground close to it, so the look is at the first that it does.
  const Vec2 ahead = end * Vec2{body.high().x + margin_, 0};
  const auto ray = std::lround((angle_of(ahead - sighting.sensor) - sighting.first_bearing) /
                               sighting.bearing_step);
  const auto turn = std::lround(2 * kPi / sighting.bearing_step);
  for (long i = ray - 2; i <= ray + 2; ++i) {
    const auto index = static_cast<std::size_t>((i % turn + turn) % turn);
    if (index < sighting.rays.size() && sighting.rays[index].far > distance(ahead, sighting.sensor))
      return true;
  }
  return false;
}

void Pattern::end_move(const Tick& tick) {
  constexpr double kRest = 0.8;
  Move move = moves_.front();
  moves_.pop_front();
  const double lasted = std::exchange(into_move_, 0);
  if (lasted == 0) return;
  rest_until_ =
      tick.t + tick.reaction_time + kRest + std::abs(move.most.speed) / robot_.limits.accel;
  if (move.is_return) return;
  driven_ += lasted;
  if (move.most.speed == 0 || robot_.limits.reverse_speed > 0) {
    // A car keeps its wheels turned the same way.
    moves_.push_front({move.shape,
                       {-move.most.speed, robot_.is_car() ? move.most.turn : -move.most.turn},
                       lasted,
                       true});
  } else if (!robot_.is_car()) {
    const double turn = std::min(0.6 * robot_.limits.turn_rate, 0.8);
    moves_.push_front({Shape::step, {0, turn}, kPi / turn, true});
  }
}

Command Pattern::step(const Tick& tick, const Sighting& sighting) {
  while (tick.t >= rest_until_ && !moves_.empty()) {
    const Move& move = moves_.front();
    const Actuators target = target_of(move, into_move_ + tick.period / 2);
    if (into_move_ + tick.period / 2 > move.duration ||
        !has_room(tick, target, sighting, move.is_return)) {
      end_move(tick);
      continue;
    }
    if (!tick.was_held) into_move_ += tick.period;
    Command command = vehicle_->command_for(target);
    command.reason = "calibrating";
    return command;
  }
  if (tick.t < rest_until_) return halt(DriveState::driving, "calibrating: coming to rest");
  return halt(DriveState::arrived,
              share_driven() < 0.5 ? "there was room for less than half of the pattern" : "");
}

}  // namespace retrace::navigation
