#include "retrace/planning/right_of_way.hpp"

#include <algorithm>
#include <limits>
#include <utility>

namespace retrace {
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
/// A lane reaches this many seconds of walking past the place of the meeting.
constexpr double kLaneBeyondMeeting = 1.0;
constexpr double kLaneWidening = 0.1;

}  // namespace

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
      v += std::clamp(wanted - v, -accel * kTimeStep, accel * kTimeStep);
      along += v * kTimeStep;
      const Pose2 pose = track.at(along).pose;
      const Vec2 heading = pose.heading();
      for (const Mover& mover : movers) {
        const Disc disc = mover.after(step * kTimeStep);
        const double gap =
            robot_.footprint.distance_to(unrotate(disc.centre - pose.position, heading));
        if (gap - disc.radius - margin_ < closest.slack)
          closest = {gap - disc.radius - margin_, &mover};
      }
    }
  }
  return closest;
}

std::optional<double> RightOfWay::decide(const Track& track, double s, double speed,
                                         std::span<const Mover> movers) {
  const bool was_giving_way = std::exchange(is_giving_way_, false);
  if (movers.empty()) return std::nullopt;
  const Encounter going_on = closest(track, s, speed, track.length(), movers);
  if (going_on.slack >= (was_giving_way ? kRoomToSetOff : 0)) return std::nullopt;

  // The farthest of the nearest safe places to wait, or else the place that is least unsafe.
  std::optional<double> best_stop;
  Encounter best = going_on;
  const double first = s + square(speed) / (2 * robot_.limits.accel);
  const double last = std::min(track.length(), s + kForesight * cruising_speed_);
  for (int i = 0; i == 0 || first + i * kStopSpacing < last; ++i) {
    const double stop = first + i * kStopSpacing;
    const Encounter waiting = closest(track, s, speed, stop, movers);
    if (best_stop && best.slack >= 0 && waiting.slack < kRoomToSetOff) break;
    if (waiting.slack >= 0 || waiting.slack > best.slack + kRoomToSetOff) {
      best_stop = stop;
      best = waiting;
    }
  }

  const Vec2 travel = sign_of(track.motion()) * track.at(s).pose.heading();
  if (best.slack < 0 && !is_turn(track.motion()) && dot(best.mover->velocity, travel) < 0 &&
      std::find(oncoming_.begin(), oncoming_.end(), best.mover->id) == oncoming_.end()) {
    oncoming_.push_back(best.mover->id);
  }
  is_giving_way_ = best_stop.has_value();
  return best_stop;
}

std::vector<Disc> RightOfWay::lanes(const Pose2& pose, std::span<const Mover> movers) {
  constexpr double kDiscSpacing = 0.15;
  std::vector<Disc> discs;
  std::vector<int> still_oncoming;
  for (const Mover& mover : movers) {
    if (std::find(oncoming_.begin(), oncoming_.end(), mover.id) == oncoming_.end()) continue;
    const double pace = norm(mover.velocity);
    const double to_go = dot(pose.position - mover.disc.centre, mover.velocity) / pace;
    if (to_go < -robot_.footprint.radius() - mover.disc.radius) continue;
    still_oncoming.push_back(mover.id);

    const double meeting = std::max(to_go, 0.0) / (pace + kSlowShare * cruising_speed_);
    const double radius = mover.after(meeting + kLaneBeyondMeeting).radius + kLaneWidening;
    for (int i = 0; i * kDiscSpacing <= pace * (meeting + kLaneBeyondMeeting); ++i) {
      Disc disc{mover.after(i * kDiscSpacing / pace).centre, radius};
      // A lane that had already swallowed the robot would leave it no plan at all.
      const double room =
          robot_.footprint.distance_to(between(pose, {disc.centre}).position) - margin_;
      disc.radius = std::min(disc.radius, room);
      if (disc.radius >= mover.disc.radius / 2) discs.push_back(disc);
    }
  }
  oncoming_ = std::move(still_oncoming);
  return discs;
}

}  // namespace retrace
