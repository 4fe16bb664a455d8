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
    : route_(waypoints, corridor), speed_limits_(waypoints, route_), line_(outline_of(route_)) {
  route_.require_drivable_by(robot);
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
