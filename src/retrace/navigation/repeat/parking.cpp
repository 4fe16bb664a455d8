#include "retrace/navigation/repeat/parking.hpp"

#include <algorithm>

namespace retrace::navigation {
namespace {

/// Of a tolerance, the rest of which is for the error of the fix and for the other axes.
constexpr double kShareAimedFor = 0.35;
constexpr int kMostMoves = 4;
/// Anything further is not the driver's imprecision, and was left for a reason; m and rad.
constexpr double kLongestMove = 0.25;

double to_go(const Pose2& residual, bool turns) {
  return turns ? -residual.yaw : residual.inverse().position.x;
}

}  // namespace

std::optional<Command> Parking::step(const Pose2& residual, const Tick& tick) {
  if (is_over_) return std::nullopt;
  if (move_ && is_moving_) {
    if (std::optional<Command> command = creep(*move_, residual, tick)) return command;
    is_moving_ = false;
  }
  if (measure(residual, tick)) {
    if (move_) learn_from(*move_);
    move_ = next_move(tick);
    is_moving_ = move_.has_value();
    is_over_ = !is_moving_;
  }
  return is_over_ ? std::nullopt : std::optional(halt(DriveState::driving, ""));
}

std::optional<Command> Parking::creep(const Move& move, const Pose2& residual,
                                      const Tick& tick) const {
  const DriveResponse& response = tick.response;
  const Axis& axis = move.turns ? turn_ : along_;
  const double band = (move.turns ? response.dead_turn : response.dead_band).value;
  const double lag = (move.turns ? response.turn_lag : response.lag).value;
  const double limit = move.turns      ? limits_.turn_rate
                       : move.sign > 0 ? limits_.speed
                                       : limits_.reverse_speed;
  const double least = axis.vigour * std::max(1.2 * band + 0.005, move.turns ? 0.04 : 0.025);
  const double left = move.sign * to_go(residual * tick.outlook.T_now_then, move.turns);
  const double pace = std::min(std::max(least, left), limit);
  const double reached =
      move.sign * (move.turns ? tick.outlook.actuators.turn : tick.outlook.actuators.speed);
  const double runs_on =
      std::max(reached, 0.0) * tick.period / 2 + std::max(reached - band, 0.0) * lag;
  if (left <= runs_on + std::min(axis.lead, move.to_go / 2) || tick.t > move.until)
    return std::nullopt;
  return Command{.speed = move.turns ? 0 : move.sign * pace,
                 .turn_rate = move.turns ? move.sign * pace : 0,
                 .state = DriveState::driving};
}

/// True once the mean of a few fixes at rest is in `measured_`.
bool Parking::measure(const Pose2& residual, const Tick& tick) {
  constexpr int kReadings = 3;
  stopped_at_ = stopped_at_.value_or(tick.t);
  const auto rests = [this](Actuators now) {
    return std::abs(now.speed) < 0.004 && (is_car_ || std::abs(now.turn) < 0.008);
  };
  const bool must_rest = tick.t - *stopped_at_ > 0.5 + 4 * tick.reaction_time;
  if (readings_ == 0 && !must_rest && !(rests(tick.actuators) && rests(tick.outlook.actuators)))
    return false;
  const double share = 1.0 / ++readings_;
  measured_ = {lerp(measured_.position, residual.position, share),
               wrap_angle(measured_.yaw + share * wrap_angle(residual.yaw - measured_.yaw))};
  if (readings_ < kReadings) return false;
  readings_ = 0;
  stopped_at_.reset();
  return true;
}

void Parking::learn_from(const Move& move) {
  Axis& axis = move.turns ? turn_ : along_;
  const double left = move.sign * to_go(measured_, move.turns);
  if (left > 0.7 * move.to_go) axis.vigour *= 1.6;
  axis.lead = std::max(axis.lead - left, 0.0);
}

std::optional<Parking::Move> Parking::next_move(const Tick& tick) {
  constexpr double kLongestCreep = 3;
  for (const bool turns : {false, true}) {
    Axis& axis = turns ? turn_ : along_;
    const double error = to_go(measured_, turns);
    const bool is_able = turns ? !is_car_ : error > 0 || limits_.reverse_speed > 0;
    const bool is_worthwhile = std::abs(error) > kShareAimedFor * (turns ? angle_ : distance_) &&
                               std::abs(error) < kLongestMove;
    if (!is_able || !is_worthwhile || axis.moves == kMostMoves) continue;
    ++axis.moves;
    return Move{turns, std::copysign(1.0, error), std::abs(error),
                tick.t + kLongestCreep + tick.reaction_time};
  }
  return std::nullopt;
}

}  // namespace retrace::navigation
