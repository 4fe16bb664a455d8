#include "retrace/navigation/driving/course.hpp"

#include <algorithm>

namespace retrace::navigation {
namespace {

std::shared_ptr<const std::vector<Vec2>> outline_of(const Route& route) {
  constexpr std::size_t kStride = 4;
  auto line = std::make_shared<std::vector<Vec2>>();
  for (std::size_t i = 0; i + 1 < route.points().size(); i += kStride) {
    line->push_back(route.points()[i].pose.position);
  }
  line->push_back(route.points().back().pose.position);
  return line;
}

}  // namespace

Course::Course(const std::vector<Waypoint>& waypoints, const Robot& robot, double corridor)
    : route_(waypoints, corridor, !robot.is_car()),
      speed_limits_(waypoints, route_),
      line_(outline_of(route_)) {
  route_.require_drivable_by(robot);
}

Ground Course::ground_at(double p) const {
  constexpr double kReach = 0.25;
  if (route_.driven_slip_at(p) == 0) return {route_.drift_at(p)};
  const Frame leg = frame();
  const double from = std::max(p - kReach, leg.start());
  const double to = std::min(p + kReach, route_.points()[route_.legs()[leg_].last].p);
  const PathPoint a = leg.at(from);
  const PathPoint b = leg.at(to);
  const double length = distance(a.pose.position, b.pose.position);
  if (length < kReach / 2) return {route_.drift_at(p)};
  const double turned =
      b.pose.yaw - route_.driven_slip_at(to) - a.pose.yaw + route_.driven_slip_at(from);
  return {route_.drift_at(p), sign_of(b.motion) * turned / length};
}

control::Looseness Course::looseness() const {
  control::Looseness looseness;
  const Path& points = route_.points();
  // Backwards, so that what is nearest counts most.
  for (std::size_t i = points.size(); i-- > 1;) {
    const double slip = route_.driven_slip_at(points[i].p);
    if (slip == 0 || is_turn(points[i].motion)) continue;
    const double length = distance(points[i - 1].pose.position, points[i].pose.position);
    const double turned =
        points[i].pose.yaw - slip - points[i - 1].pose.yaw + route_.driven_slip_at(points[i - 1].p);
    looseness.observe(length, turned, slip * length);
  }
  return looseness;
}

void Course::enter(const Route::Entry& entry) {
  leg_ = entry.leg;
  progress_ = entry.p;
}

void Course::advance_to(double progress) {
  progress_ = progress;
  leg_ = std::max(leg_, route_.leg_at(progress));
}

}  // namespace retrace::navigation
