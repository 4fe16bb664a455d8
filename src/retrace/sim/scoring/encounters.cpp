#include "retrace/sim/scoring/encounters.hpp"

#include <algorithm>
#include <span>

#include "retrace/sim/routes.hpp"

namespace retrace::sim {
namespace {

constexpr double kStationSpacing = 0.05;

double extent_of(const Shape& shape, const Footprint& footprint, std::span<const Pose2> stations) {
  double leftmost = -kNever;
  double rightmost = kNever;
  for (const Vec2 point : shape.outline(0.02)) {
    const Pose2& nearest =
        *std::min_element(stations.begin(), stations.end(), [&](const Pose2& a, const Pose2& b) {
          return distance(a.position, point) < distance(b.position, point);
        });
    const double lateral = cross(nearest.heading(), point - nearest.position);
    leftmost = std::max(leftmost, lateral);
    rightmost = std::min(rightmost, lateral);
  }
  return std::min(leftmost - footprint.low().y, footprint.high().y - rightmost);
}

}  // namespace

std::vector<Encounter> find_encounters(const Scenario& scenario) {
  if (scenario.obstacles.empty()) return {};
  const Footprint& footprint = scenario.robot.footprint;
  const double margin = scenario.settings.margin;
  const std::vector<Pose2> stations = stations_along(scenario.route, kStationSpacing);

  std::vector<Encounter> encounters;
  for (std::size_t index = 0; index < scenario.obstacles.size(); ++index) {
    const Body& body = scenario.obstacles[index];
    if (body.moves() || !body.blocks(scenario.robot.height)) continue;
    const Disc bounds = body.shape.bounds();
    const auto is_blocked = [&](const Pose2& pose) {
      return distance(pose.position, bounds.centre) <=
                 bounds.radius + footprint.radius() + margin &&
             gap_between(body.shape, footprint, pose) <= margin;
    };
    auto first = std::find_if(stations.begin(), stations.end(), is_blocked);
    while (first != stations.end()) {
      const auto last = std::find_if_not(first, stations.end(), is_blocked);
      const auto middle = first + (last - first) / 2;
      encounters.push_back(
          {.obstacle = index,
           .progress = kStationSpacing * static_cast<double>(middle - stations.begin()),
           .extent = extent_of(body.shape, footprint, {first, last})});
      first = std::find_if(last, stations.end(), is_blocked);
    }
  }
  std::sort(encounters.begin(), encounters.end(), [](const Encounter& a, const Encounter& b) {
    return std::pair(a.progress, a.obstacle) < std::pair(b.progress, b.obstacle);
  });
  return encounters;
}

}  // namespace retrace::sim
