#include "retrace/route/key_poses.hpp"

#include <algorithm>
#include <optional>

namespace retrace::route {
namespace {

struct Extent {
  double length = 0;
  double angle = 0;
};

constexpr Extent kLeastStep{.length = 0.02, .angle = 0.02};
constexpr Extent kLeastNewLeg{.length = 0.08, .angle = 0.25};
constexpr Extent kLeastLastLeg{.length = 0.04, .angle = 0.06};

bool reaches(const Pose2& step, Extent extent) {
  return norm(step.position) >= extent.length || std::abs(step.yaw) >= extent.angle;
}

Motion motion_of(const Pose2& step) {
  if (norm(step.position) < kSpotTurnRadius * std::abs(step.yaw)) {
    return step.yaw > 0 ? Motion::turn_left : Motion::turn_right;
  }
  return dot(step.position, unit_vector(step.yaw / 2)) >= 0 ? Motion::forward : Motion::reverse;
}

double advance_of(const Pose2& step, Motion motion) {
  return sign_of(motion) * (is_turn(motion) ? step.yaw : step.position.x);
}

/// For each waypoint, the way that the step to it turns, if it is part of a turn that slid.
/// Wheels do not roll sideways, so such a turn was made on the spot however far it drifted.
std::vector<std::optional<Motion>> find_slid_turns(std::span<const Waypoint> waypoints) {
  constexpr double kWidestSlide = 1;  // m/rad
  constexpr double kSidewaysShare = 0.35;
  constexpr double kLeastSideways = 0.025;
  constexpr double kLeastSlidTurn = 0.4;
  constexpr Extent kStride{.length = 0.06, .angle = 0.06};
  std::vector<std::optional<Motion>> turns(waypoints.size());
  struct {
    std::size_t first = 0;
    double angle = 0;
    double length = 0;
    double sideways = 0;
  } turn;
  const auto end_turn_at = [&](std::size_t last) {
    if (std::abs(turn.angle) >= kLeastSlidTurn &&
        turn.sideways >= std::max(kLeastSideways, kSidewaysShare * turn.length)) {
      for (std::size_t i = turn.first + 1; i <= last; ++i) {
        turns[i] = turn.angle > 0 ? Motion::turn_left : Motion::turn_right;
      }
    }
    turn = {.first = last};
  };
  std::size_t from = 0;
  for (std::size_t i = 1; i < waypoints.size(); ++i) {
    const Pose2 stride = between(waypoints[from].pose, waypoints[i].pose);
    if (!reaches(stride, kStride)) continue;
    const double length = norm(stride.position);
    const double sideways = std::abs(cross(unit_vector(stride.yaw / 2), stride.position));
    // A stride is no longer than the noise of a few poses, which must not end a slide under way.
    const bool slides_on = turn.angle != 0 && sideways > kSidewaysShare * length;
    const bool is_tight = length < (slides_on ? 3 : 1) * kWidestSlide * std::abs(stride.yaw);
    if (!is_tight || stride.yaw * turn.angle < 0) end_turn_at(from);
    if (is_tight) {
      turn.angle += stride.yaw;
      turn.length += length;
      turn.sideways += sideways;
    } else {
      turn.first = i;
    }
    from = i;
  }
  end_turn_at(from);
  return turns;
}

}  // namespace

std::vector<KeyPose> find_key_poses(std::span<const Waypoint> waypoints, bool may_slide) {
  const auto slid =
      may_slide ? find_slid_turns(waypoints) : std::vector<std::optional<Motion>>(waypoints.size());
  std::vector<KeyPose> keys{{}};
  const auto step_to = [&](std::size_t i) {
    return between(waypoints[keys.back().waypoint].pose, waypoints[i].pose);
  };
  // A leg ends where it went farthest, which may be a pose too near the last to have been kept.
  const auto finish_leg_before = [&](std::size_t end) {
    if (keys.size() == 1) return;
    for (std::size_t i = keys.back().waypoint + 1; i < end; ++i) {
      const Pose2 step = step_to(i);
      if (!reaches(step, kLeastStep) && advance_of(step, keys.back().motion) > 1e-4) {
        keys.back().waypoint = i;
      }
    }
  };

  for (std::size_t i = 1; i < waypoints.size(); ++i) {
    const Pose2 step = step_to(i);
    const Motion motion = slid[i].value_or(motion_of(step));
    const bool goes_on = keys.size() > 1 && motion == keys.back().motion;
    // A turn that slides is measured by its angle alone.
    const Pose2 extent = slid[i] ? Pose2{.yaw = std::max(advance_of(step, motion), 0.0)} : step;
    if (!reaches(extent, goes_on ? kLeastStep : kLeastNewLeg)) continue;
    if (!goes_on) finish_leg_before(i);
    keys.push_back({i, motion});
  }

  const std::size_t last = waypoints.size() - 1;
  if (const Pose2 rest = step_to(last); reaches(rest, kLeastLastLeg)) {
    keys.push_back({last, motion_of(rest)});
  } else if (keys.size() > 1 && advance_of(rest, keys.back().motion) >= 0) {
    keys.back().waypoint = last;
  }
  if (keys.size() > 1) keys.front().motion = keys[1].motion;
  return keys;
}

}  // namespace retrace::route
