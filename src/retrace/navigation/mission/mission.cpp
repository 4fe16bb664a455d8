#include "retrace/navigation/mission.hpp"

#include "retrace/map/places.hpp"
#include "retrace/navigation/mission/runner.hpp"

namespace retrace {

std::unique_ptr<Behaviour> make_mission(Map& map, const Robot& robot,
                                        const NavigationOptions& options,
                                        const std::vector<Goal>& goals) {
  return std::make_unique<navigation::MissionRunner>(map, &map, robot, options, goals);
}

std::unique_ptr<Behaviour> make_mission(const Map& map, const Robot& robot,
                                        const NavigationOptions& options,
                                        const std::vector<Goal>& goals) {
  return std::make_unique<navigation::MissionRunner>(map, nullptr, robot, options, goals);
}

NetworkRoute preview_route(const PoseGraph& graph, const Goal& repeat, Stance start, double t,
                           const Robot& robot, const NavigationOptions& options,
                           std::optional<double> clock) {
  const bool as_taught =
      robot.is_car() || (!graph.runs().empty() && graph.runs().front().sensor == Sensor::stereo);
  std::vector<Stop> stops = map::stops_of(graph, repeat, start.spot, as_taught);
  if (!repeat.targets.empty()) stops.back() = map::station_stop(graph, repeat.targets.back());
  RouteRequest request = navigation::route_request(start, std::move(stops), t, robot, options);
  request.clock = clock.value_or(t);
  NetworkRoute route = plan_route(graph, request);
  // Each action is a halt, and a payload takes as long as it takes.
  constexpr double kTimeToHalt = 3;
  for (const RouteStep& step : map::steps_of(graph, repeat)) {
    if (!step.drives())
      route.time +=
          repeat.laps * (kTimeToHalt + (step.kind == RouteStep::Kind::wait ? step.seconds : 0));
  }
  return route;
}

}  // namespace retrace
