#include "retrace/control/reference.hpp"

#include <algorithm>
#include <utility>

namespace retrace::control {
namespace {

constexpr double kAlongWeight = 2;
constexpr double kSpeedWeight = 2;
/// The end of a leg is a place to stand exactly, and not only to pass.
constexpr double kAlongWeightAtEnd = 40;
constexpr double kNearLegEnd = 0.5;
/// On a detour the route cannot be reached, and its pull fades with the square of the plan's offset
/// over this. At full strength it would have the robot swerve at the last moment.
constexpr double kPullFades = 0.12;
constexpr double kLeastPull = 0.02;
/// Over the last stages the target passes from the route to the plan, which draws the predicted
/// motion round each obstacle on the plan's side.
constexpr double kLengthHeldToPlan = 1.2;

struct Moment {
  double s = 0;
  double speed = 0;
};

std::vector<Moment> timeline(const ControlRequest& request, const SpeedProfile& profile,
                             const ControllerOptions& options) {
  constexpr int kSubsteps = 4;
  const Track& track = request.track;
  const bool turns = is_turn(track.motion());
  const double actual =
      sign_of(track.motion()) * (turns ? request.actuators.turn : request.actuators.speed);
  // A robot that faces the wrong way turns first, and must not be hurried along meanwhile.
  const double off_heading = wrap_angle(request.pose.yaw - track.at(request.s).pose.yaw);
  const double haste = std::clamp(2 * std::cos(off_heading) - 0.4, 0.15, 1.0);

  const double dt = options.step / kSubsteps;
  Moment now{.s = std::min(request.s, track.length()), .speed = std::max(actual, 0.0)};
  std::vector<Moment> moments(options.steps);
  for (Moment& moment : moments) {
    for (int i = 0; i < kSubsteps; ++i) {
      const double speed =
          std::min(haste * profile.at(now.s + now.speed * dt), now.speed + profile.accel() * dt);
      now = {.s = std::min(now.s + (now.speed + speed) / 2 * dt, track.length()), .speed = speed};
    }
    moment = now;
  }
  return moments;
}

}  // namespace

std::vector<MpcStage> reference_stages(const ControlRequest& request, const SpeedProfile& profile,
                                       const ControllerOptions& options, MpcMode mode) {
  const Track& track = request.track;
  const bool turns = is_turn(track.motion());
  const double track_yaw = track.at(request.s).pose.yaw;
  const double whole_turns =
      request.pose.yaw + wrap_angle(track_yaw - request.pose.yaw) - track_yaw;
  // A robot that slides, or answers late, must not chase each centimetre with a turn.
  const double unruliness =
      request.slide.looseness / 0.1 + (request.response ? request.response->delay.value / 0.3 : 0);
  const double steadiness = 1 + 4 * std::min(unruliness, 1.0);
  const std::vector<Moment> moments = timeline(request, profile, options);

  std::vector<MpcStage> stages;
  stages.reserve(moments.size());
  double last_p = track.at(request.s).p;
  for (const auto [s, speed] : moments) {
    PathPoint plan = track.at(s);
    const Vec2 heading = plan.pose.heading();
    if (s < 0 && !turns)
      plan.pose.position = plan.pose.position + (sign_of(track.motion()) * s) * heading;
    const double at_end = std::max(1 - (track.length() - s) / kNearLegEnd, 0.0);
    MpcStage stage{.along = {plan.pose.position, heading},
                   .across = {plan.pose.position, left_of(heading)},
                   .yaw = plan.pose.yaw + whole_turns,
                   .speed = turns ? 0 : sign_of(track.motion()) * speed,
                   .weights = {.along = kAlongWeight + kAlongWeightAtEnd * at_end,
                               .across = turns ? kAlongWeight : options.lateral_weight,
                               .yaw = options.heading_weight * (steadiness + 2 * at_end),
                               .speed = kSpeedWeight}};
    if (turns) {
      // A turn may have slid when it was taught, and will slide now; the next leg mends both.
      stage.along.point = stage.across.point = request.pose.position;
      stage.weights.along = kAlongWeight;
    }
    if (request.drift && !turns) {
      stage.drift = request.drift((std::exchange(last_p, plan.p) + plan.p) / 2);
      stage.yaw -= request.drift(plan.p).slip;
    }
    if (request.response) stage.drift.veer += request.response->veer.value;
    if (mode == MpcMode::homotopy && !turns) {
      const double on_route = std::min((moments.back().s - s) / kLengthHeldToPlan, 1.0);
      const double pull = std::max(1 / (1 + square(on_route * plan.q / kPullFades)), kLeastPull);
      const Vec2 normal = lerp(left_of(heading), plan.route_normal(), on_route);
      stage.across = {plan.pose.position - (on_route * plan.q) * plan.route_normal(),
                      (1 / norm(normal)) * normal};
      stage.weights.across *= pull;
    }
    stages.push_back(std::move(stage));
  }
  return stages;
}

}  // namespace retrace::control
