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
                           const Robot& robot, const NavigationOptions& options) {
  return plan_route(graph, navigation::route_request(
                               start, map::stops_of(graph, repeat, start.spot), t, robot, options));
}

}  // namespace retrace
