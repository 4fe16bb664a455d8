#include "retrace/planning/right_of_way.hpp"

#include <algorithm>
#include <limits>
#include <utility>

namespace retrace::planning {
namespace {

constexpr double kForesight = 8;  // s
constexpr double kTimeStep = 0.15;
/// The controller's speed is not known exactly, so a decision must hold at both these shares of the
/// cruising speed.
constexpr double kSlowShare = 0.6;
constexpr double kFastShare = 1.0;
constexpr double kStopSpacing = 0.25;
/// A robot that waits needs this much more room to set off again, so that it does not dither.
constexpr double kRoomToSetOff = 0.1;
/// Waiting only puts off a meeting with someone who will walk into the robot within this time.
constexpr double kForesightAtRest = 25;
/// A lane is this much wider than its mover, each side, and reaches this many seconds ahead of it
/// at the least.
constexpr double kLaneWidening = 0.3;
constexpr double kLeastLaneTime = 1.5;
/// A distant mover's heading is noisy, so a mouth follows it by only this share each step.
constexpr double kMouthFollowing = 0.1;
/// A lane is this much wider on the side that the plan does not take, so that it keeps to its side.
constexpr double kShoulder = 0.8;

const Mover* mover_with(int id, std::span<const Mover> movers) {
  const auto found = std::find_if(movers.begin(), movers.end(),
                                  [id](const Mover& mover) { return mover.id == id; });
  return found == movers.end() ? nullptr : &*found;
}

}  // namespace

bool RightOfWay::has_lane(const Mover& mover) const {
  return std::any_of(lanes_.begin(), lanes_.end(),
                     [&](const Lane& lane) { return lane.mover == mover.id; });
}

// A lane's width is the allowance for uncertainty: a plan that clears it must not be refused here.
Disc RightOfWay::foresee(const Mover& mover, double seconds) const {
  Disc disc = mover.after(seconds);
  if (has_lane(mover)) disc.radius = mover.after(0).radius;
  return disc;
}

RightOfWay::Encounter RightOfWay::closest_at_rest(const Pose2& pose,
                                                  std::span<const Mover> movers) const {
  Encounter closest{.slack = std::numeric_limits<double>::infinity()};
  for (const Mover& mover : movers) {
    const double abreast = dot(pose.position - mover.disc.centre, mover.velocity) /
                           dot(mover.velocity, mover.velocity);
    if (!(abreast > kForesight && abreast < kForesightAtRest)) continue;
    const Disc disc = foresee(mover, abreast);
    const double gap = robot_.footprint.distance_to(between(pose, {disc.centre}).position);
    closest = std::min(closest, {gap - disc.radius - margin_, &mover});
  }
  return closest;
}

RightOfWay::Encounter RightOfWay::closest(const Track& track, double s, double speed, double stop,
                                          std::span<const Mover> movers) const {
  const double accel = 0.7 * robot_.limits.accel;
  const double cruise = track.motion() == Motion::reverse
                            ? std::min(cruising_speed_, robot_.limits.reverse_speed)
                            : cruising_speed_;
  Encounter closest{.slack = std::numeric_limits<double>::infinity()};
  for (const double share : {kSlowShare, kFastShare}) {
    double along = s;
    double v = speed;
    for (int step = 1; step * kTimeStep <= kForesight; ++step) {
      const double wanted =
          std::min(share * cruise, std::sqrt(2 * accel * std::max(stop - along, 0.0)));
      if (step * kTimeStep > delay_)
        v += std::clamp(wanted - v, -accel * kTimeStep, accel * kTimeStep);
      along += v * kTimeStep;
      const Pose2 pose = track.at(along).pose;
      const Vec2 heading = pose.heading();
      for (const Mover& mover : movers) {
        const Disc disc = foresee(mover, step * kTimeStep);
        const double gap =
            robot_.footprint.distance_to(unrotate(disc.centre - pose.position, heading));
        closest = std::min(closest, {gap - disc.radius - margin_, &mover});
      }
    }
  }
  return closest;
}

std::optional<double> RightOfWay::decide(const Track& track, double s, double speed,
                                         std::span<const Mover> movers, double delay) {
  delay_ = delay;
  const bool was_giving_way = std::exchange(is_giving_way_, false);
  if (movers.empty()) return std::nullopt;
  note_sides(track, s, movers);
  const Encounter going_on = closest(track, s, speed, track.length(), movers);
  if (going_on.slack >= (was_giving_way ? kRoomToSetOff : 0)) return std::nullopt;

  // The farthest of the nearest safe places to wait, or else the place that is least unsafe.
  std::optional<double> best_stop;
  Encounter best = going_on;
  const double first = s + speed * delay + square(speed) / (2 * robot_.limits.accel);
  const double last = std::min(track.length(), s + kForesight * cruising_speed_);
  for (int i = 0; i == 0 || first + i * kStopSpacing < last; ++i) {
    const double stop = first + i * kStopSpacing;
    const Encounter waiting = std::min(closest(track, s, speed, stop, movers),
                                       closest_at_rest(track.at(stop).pose, movers));
    if (best_stop && best.slack >= 0 && waiting.slack < kRoomToSetOff) break;
    if (waiting.slack >= 0 || waiting.slack > best.slack + kRoomToSetOff) {
      best_stop = stop;
      best = waiting;
    }
  }

  const Vec2 travel = sign_of(track.motion()) * track.at(s).pose.heading();
  if (best.slack < 0 && !is_turn(track.motion()) && dot(best.mover->velocity, travel) < 0 &&
      !has_lane(*best.mover)) {
    open_lane(track.at(s).pose, *best.mover);
    return std::nullopt;
  }
  is_giving_way_ = best_stop.has_value();
  return best_stop;
}

// The mouth is short of where the two would meet, but leaves the robot room to swerve.
void RightOfWay::open_lane(const Pose2& pose, const Mover& mover) {
  const double pace = norm(mover.velocity);
  const double apart = distance(pose.position, mover.disc.centre);
  const double speed = kSlowShare * cruising_speed_;
  const double meeting = apart * speed / (speed + pace);
  const double swerve = mover.disc.radius + kLaneWidening + margin_ +
                        2 * robot_.footprint.radius() + robot_.least_turn_radius() +
                        cruising_speed_;
  const double ahead = std::min(std::max(meeting - pace, swerve), apart);
  lanes_.push_back({mover.id, mover.after((apart - ahead) / pace).centre});
}

void RightOfWay::note_sides(const Track& track, double s, std::span<const Mover> movers) {
  const Vec2 position = track.at(s).pose.position;
  for (Lane& lane : lanes_) {
    const Mover* mover = mover_with(lane.mover, movers);
    if (mover == nullptr) continue;
    const Vec2 heading = unit_vector(angle_of(mover->velocity));
    const double to_mouth = std::max(dot(position - lane.mouth, heading), 0.0);
    const double offset = cross(heading, track.at(s + to_mouth + 1).pose.position - lane.mouth);
    lane.side = std::abs(offset) > mover->disc.radius + margin_ ? std::copysign(1.0, offset) : 0;
  }
}

std::vector<Disc> RightOfWay::lanes(const Pose2& pose, std::span<const Mover> movers) {
  constexpr double kDiscSpacing = 0.15;
  std::vector<Disc> discs;
  for (Lane lane : std::exchange(lanes_, {})) {
    const Mover* mover = mover_with(lane.mover, movers);
    if (mover == nullptr) continue;
    const auto [centre, radius] = mover->disc;
    const Vec2 heading = unit_vector(angle_of(mover->velocity));
    if (dot(pose.position - centre, heading) < -robot_.footprint.radius() - radius) continue;

    const double to_mouth = dot(lane.mouth - centre, heading);
    const double length = std::max(to_mouth, kLeastLaneTime * norm(mover->velocity));
    const Vec2 left{-heading.y, heading.x};
    lane.mouth = lane.mouth + (length - to_mouth) * heading +
                 kMouthFollowing * dot(centre - lane.mouth, left) * left;
    lanes_.push_back(lane);

    // A lane that had already swallowed the robot would leave it no plan at all.
    const auto add = [&](Vec2 place) {
      const double room = robot_.footprint.distance_to(between(pose, {place}).position) - margin_;
      if (room >= radius / 2) discs.push_back({place, std::min(radius + kLaneWidening, room)});
    };
    for (int i = 0; i * kDiscSpacing <= length; ++i) {
      const Vec2 place = lerp(lane.mouth, centre, i * kDiscSpacing / length);
      add(place);
      if (lane.side != 0) add(place - lane.side * std::min(kShoulder, i * kDiscSpacing) * left);
    }
  }
  return discs;
}

}  // namespace retrace::planning
