#include "retrace/control/mpc_problem.hpp"

namespace retrace {

// The midpoint rule: the robot moves along the chord of the arc that its mean actuators describe.
MpcState MpcProblem::advance(const MpcState& x, const MpcInput& u, Jacobian* jacobian,
                             const MpcStage* stage) const {
  const GroundDrift drift = stage != nullptr ? stage->drift : GroundDrift{};
  const double pivot = stage != nullptr ? stage->pivot : 0;
  const double half = step / 2;
  const Actuators mean{.speed = x[3] + half * u[0], .turn = x[4] + half * u[1]};
  const Vehicle::YawRate rate = vehicle->yaw_rate(mean);
  const double turned = step * (turn_gain * rate.value + drift.veer * mean.speed);
  const Vec2 heading = unit_vector(x[2] + turned / 2 + drift.slip);
  const Vec2 moved =
      (step * mean.speed) * heading +
      (step * (stage != nullptr ? stage->sideways : 0) - pivot * turned) * left_of(heading);

  if (jacobian != nullptr) {
    const double yaw_by_speed = step * (turn_gain * rate.by_speed + drift.veer);
    const double yaw_by_turn = turn_gain * step * rate.by_turn;
    const Vec2 by_yaw = left_of(moved);
    const Vec2 by_turned = 0.5 * by_yaw - pivot * left_of(heading);
    const Vec2 by_speed = step * heading + yaw_by_speed * by_turned;
    const Vec2 by_turn = yaw_by_turn * by_turned;
    jacobian->by_state = {{{1, 0, by_yaw.x, by_speed.x, by_turn.x},
                           {0, 1, by_yaw.y, by_speed.y, by_turn.y},
                           {0, 0, 1, yaw_by_speed, yaw_by_turn}}};
    for (std::size_t row = 0; row < 3; ++row) {
      jacobian->by_input[row] = {half * jacobian->by_state[row][3],
                                 half * jacobian->by_state[row][4]};
    }
  }
  return {x[0] + moved.x, x[1] + moved.y, x[2] + turned, x[3] + step * u[0], x[4] + step * u[1]};
}

double MpcProblem::cost(const MpcStage& stage, const MpcState& x, const MpcInput& u) const {
  const Vec2 position{x[0], x[1]};
  return stage.weights.along * square(stage.along.offset_of(position)) +
         stage.weights.across * square(stage.across.offset_of(position)) +
         stage.weights.yaw * square(x[2] - stage.yaw) +
         stage.weights.speed * square(x[3] - stage.speed) + input_weights[0] * square(u[0]) +
         input_weights[1] * square(u[1]);
}

MpcConstraint MpcProblem::constraint(const MpcStage& stage, std::size_t index, const MpcState& x,
                                     Vec2 heading) const {
  const Vec2 position{x[0], x[1]};
  const Vec2 normal = stage.corridor.direction;
  if (index == 0) {
    return {stage.least_offset - stage.corridor.offset_of(position), {-normal.x, -normal.y, 0}};
  }
  if (index == 1) {
    return {stage.corridor.offset_of(position) - stage.most_offset, {normal.x, normal.y, 0}};
  }
  const Disc& disc = stage.keep_out[index - 2];
  const Vec2 local = unrotate(disc.centre - position, heading);
  const Footprint::Separation separation = body->separation(local);
  const Vec2 towards = rotate(separation.outward, heading);
  return {disc.radius - separation.distance,
          {towards.x, towards.y, cross(local, separation.outward)}};
}

}  // namespace retrace
