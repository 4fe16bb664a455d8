#include "retrace/route/route.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "retrace/core/error.hpp"
#include "retrace/core/robot.hpp"
#include "retrace/route/key_poses.hpp"

namespace retrace {
namespace {

constexpr double kPointSpacing = 0.05;  // m, and rad
constexpr double kYawTerm = 0.1;        // m²/rad²: `a` in the thesis's (3.1)
constexpr double kMostSlip = 0.25;      // rad
constexpr double kLongestRoute = 1e6;   // m

/// The cubic that leaves `a` and reaches `b` along their headings.
Vec2 hermite(const Pose2& a, const Pose2& b, double direction, double t) {
  // This length of tangent makes the cubic of an arc follow its circle.
  const double reach =
      direction * distance(a.position, b.position) / square(std::cos((b.yaw - a.yaw) / 4));
  return lerp(a.position, b.position, t * t * (3 - 2 * t)) +
         (reach * t * (1 - t)) * ((1 - t) * a.heading() - t * b.heading());
}

void append_step(Path& points, const PathPoint& to) {
  const PathPoint from = points.back();
  const double extent = std::max(distance(from.pose.position, to.pose.position),
                                 std::abs(to.pose.yaw - from.pose.yaw));
  const int pieces = std::max(1, static_cast<int>(std::lround(extent / kPointSpacing)));
  for (int i = 1; i < pieces; ++i) {
    const double share = static_cast<double>(i) / pieces;
    points.push_back(lerp(from, to, share));
    if (!is_turn(to.motion)) {
      points.back().pose.position = hermite(from.pose, to.pose, sign_of(to.motion), share);
    }
  }
  points.push_back(to);
}

/// Turns each yaw towards the direction of travel over a short stretch. A sensor that is mounted a
/// little askew would otherwise make the controller trade lateral error for heading error.
void align_yaw_with_travel(std::span<PathPoint> leg, double direction) {
  constexpr std::size_t kReach = 6;
  std::vector<Vec2> travelled{{}};  // Summed in the robot's own frame
  for (std::size_t i = 1; i < leg.size(); ++i) {
    const Vec2 heading = unit_vector((leg[i - 1].pose.yaw + leg[i].pose.yaw) / 2);
    travelled.push_back(travelled.back() +
                        direction *
                            unrotate(leg[i].pose.position - leg[i - 1].pose.position, heading));
  }
  for (std::size_t i = 1; i < leg.size(); ++i) {
    const Vec2 around =
        travelled[std::min(i + kReach, leg.size() - 1)] - travelled[i - std::min(i, kReach)];
    if (around.x > 2 * kPointSpacing) leg[i].pose.yaw += angle_of(around);
  }
}

void assign_p(Path& points) {
  for (std::size_t i = 0; i < points.size(); ++i) {
    points[i].route_yaw = points[i].pose.yaw;
    if (i == 0) continue;
    const PathPoint& before = points[i - 1];
    const double step = std::sqrt(square(distance(before.pose.position, points[i].pose.position)) +
                                  kYawTerm * square(points[i].pose.yaw - before.pose.yaw));
    points[i].p = before.p + std::max(step, 1e-6);
  }
}

/// Second differences of the height, over a base long enough to drown its noise.
void assign_profile_curvature(Path& points, const std::vector<double>& heights) {
  constexpr std::size_t kReach = 20;
  for (std::size_t i = kReach; i + kReach < points.size(); ++i) {
    const double behind = points[i].p - points[i - kReach].p;
    const double ahead = points[i + kReach].p - points[i].p;
    const double bend =
        (heights[i + kReach] - heights[i]) / ahead - (heights[i] - heights[i - kReach]) / behind;
    points[i].profile_curvature = 2 * bend / (behind + ahead);
  }
}

void require_usable(std::span<const Waypoint> waypoints) {
  if (waypoints.empty()) throw InputError("the route has no poses");
  double length = 0;
  for (std::size_t i = 0; i < waypoints.size(); ++i) {
    const Waypoint& waypoint = waypoints[i];
    if (!is_finite(waypoint.pose) || !std::isfinite(waypoint.z)) {
      throw InputError(fmt::format("pose {} of the route is not finite", i + 1));
    }
    if (waypoint.corridor && !(waypoint.corridor->left >= 0 && waypoint.corridor->right >= 0)) {
      throw InputError(fmt::format("pose {} of the route has a negative corridor width", i + 1));
    }
    if (i > 0) length += distance(waypoints[i - 1].pose.position, waypoint.pose.position);
  }
  if (length > kLongestRoute) {
    throw InputError(fmt::format("the route is {:.0f} km long; the limit is {:.0f} km",
                                 length / 1000, kLongestRoute / 1000));
  }
}

/// For each leg, the last one before the direction of driving changes.
std::vector<std::size_t> find_frame_ends(const std::vector<Route::Leg>& legs) {
  std::vector<std::size_t> ends(legs.size());
  std::size_t end = legs.size() - 1;
  std::size_t next_drive = legs.size();
  for (std::size_t leg = legs.size(); leg-- > 0;) {
    if (!is_turn(legs[leg].motion)) {
      if (next_drive < legs.size() && legs[next_drive].motion != legs[leg].motion) end = leg;
      next_drive = leg;
    }
    ends[leg] = end;
  }
  return ends;
}

}  // namespace

Route::Route(std::span<const Waypoint> waypoints, double corridor, bool may_slide) {
  require_usable(waypoints);
  const std::vector<route::KeyPose> keys = route::find_key_poses(waypoints, may_slide);
  std::vector<double> heights;
  std::vector<std::size_t> point_of_waypoint;
  for (const route::KeyPose& key : keys) {
    const Waypoint& waypoint = waypoints[key.waypoint];
    PathPoint point{.pose = waypoint.pose,
                    .corridor = waypoint.corridor.value_or(Widths{corridor, corridor}),
                    .motion = key.motion};
    if (points_.empty()) {
      points_.push_back(point);
      heights.push_back(waypoint.z);
      continue;
    }
    const std::size_t first = points_.size() - 1;
    point.pose.yaw = points_[first].pose.yaw + wrap_angle(point.pose.yaw - points_[first].pose.yaw);
    append_step(points_, point);
    while (heights.size() < points_.size()) {
      const auto left = static_cast<double>(points_.size() - heights.size());
      heights.push_back(heights.back() + (waypoint.z - heights.back()) / left);
    }
    if (legs_.empty() || legs_.back().motion != key.motion) legs_.push_back({key.motion, first});
    legs_.back().last = points_.size() - 1;
    point_of_waypoint.resize(key.waypoint, first);
  }
  point_of_waypoint.resize(waypoints.size(), points_.size() - 1);

  for (const PathPoint& point : points_) driven_slips_.push_back(-point.pose.yaw);
  for (const Leg& leg : legs_) {
    if (is_turn(leg.motion)) continue;
    align_yaw_with_travel(std::span(points_).subspan(leg.first, leg.last - leg.first + 1),
                          sign_of(leg.motion));
  }
  assign_p(points_);
  assign_profile_curvature(points_, heights);
  frame_last_leg_ = find_frame_ends(legs_);
  for (const std::size_t point : point_of_waypoint) waypoint_p_.push_back(points_[point].p);
  for (const Waypoint& waypoint : waypoints) drifts_.push_back(waypoint.drift);
  for (std::size_t i = 0; i < points_.size(); ++i) {
    const bool was_driven = waypoints[waypoint_at(points_[i].p)].was_driven;
    driven_slips_[i] =
        was_driven ? std::clamp(driven_slips_[i] + points_[i].pose.yaw, -kMostSlip, kMostSlip) : 0;
  }
}

std::size_t Route::waypoint_at(double p) const {
  const auto beyond = std::upper_bound(waypoint_p_.begin() + 1, waypoint_p_.end(), p);
  return static_cast<std::size_t>(beyond - waypoint_p_.begin()) - 1;
}

double Route::driven_slip_at(double p) const {
  if (points_.size() < 2) return 0;
  const std::size_t i = step_at(points_, p);
  const double share = (p - points_[i - 1].p) / (points_[i].p - points_[i - 1].p);
  return std::lerp(driven_slips_[i - 1], driven_slips_[i], std::clamp(share, 0.0, 1.0));
}

GroundDrift Route::drift_at(double p) const {
  const GroundDrift& own = drifts_[waypoint_at(p)];
  return {own.slip + driven_slip_at(p), own.veer};
}

std::size_t Route::leg_at(double p) const {
  const auto over = [&](const Leg& leg) { return points_[leg.last].p <= p; };
  if (legs_.empty()) return 0;
  return static_cast<std::size_t>(std::partition_point(legs_.begin(), legs_.end() - 1, over) -
                                  legs_.begin());
}

Frame Route::frame_from(std::size_t leg) const {
  if (legs_.empty()) return {points_, 1};
  const std::size_t last_leg = frame_last_leg_[leg];
  std::size_t drive = leg;
  while (drive < last_leg && is_turn(legs_[drive].motion)) ++drive;
  const std::size_t first = legs_[leg].first;
  return {std::span(points_).subspan(first, legs_[last_leg].last - first + 1),
          legs_[drive].motion == Motion::reverse ? -1.0 : 1.0};
}

Route::Entry Route::enter_near(double p, const Pose2& pose) const {
  constexpr double kBehind = 5;
  constexpr double kAhead = 1.5;
  if (legs_.empty()) return {};
  const std::size_t leg = leg_at(p);
  const double from = is_turn(legs_[leg].motion) ? points_[legs_[leg].first].p : p - kBehind;
  const double to = std::min(p + kAhead, points_[legs_[leg].last].p - 1e-3);
  // The search widens backwards only while it must, so that it cannot reach an earlier lap.
  const Frame frame = frame_from(leg);
  const double near_from = std::max(from, p - kAhead);
  const double near = frame.project(pose, near_from, to).p;
  return {.leg = leg, .p = near > near_from ? near : frame.project(pose, from, near_from).p};
}

Route::Entry Route::enter(const Pose2& pose) const {
  constexpr double kClearlyNearer = 1;
  const auto gap_to = [&](const PathPoint& point) {
    return distance(point.pose.position, pose.position) +
           std::abs(wrap_angle(point.pose.yaw - pose.yaw)) / 2;
  };
  const PathPoint& nearest =
      *std::min_element(points_.begin(), points_.end(),
                        [&](const auto& a, const auto& b) { return gap_to(a) < gap_to(b); });
  const Entry start = enter_near(0, pose);
  if (gap_to(frame_from(0).at(start.p)) < gap_to(nearest) + kClearlyNearer) return start;
  return enter_near(nearest.p, pose);
}

void Route::require_drivable_by(const Robot& robot) const {
  for (const Leg& leg : legs_) {
    const char* fault = nullptr;
    if (is_turn(leg.motion) && robot.is_car()) fault = "turns on the spot, which a car cannot do";
    if (leg.motion == Motion::reverse && robot.limits.reverse_speed <= 0) {
      fault = "reverses, but the robot's limits.reverse_speed is 0";
    }
    if (fault == nullptr) continue;
    const PathPoint& start = points_[leg.first];
    throw InputError(fmt::format("at ({:.2f}, {:.2f}), {:.1f} m along, the route {}",
                                 start.pose.position.x, start.pose.position.y, start.p, fault));
  }
}

}  // namespace retrace
