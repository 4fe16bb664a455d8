#include "retrace/navigation/repeat.hpp"

#include "retrace/map/places.hpp"
#include "retrace/navigation/mission.hpp"

namespace retrace {

Goal last_teach_goal(const PoseGraph& graph, const Robot& robot, const NavigationOptions& options) {
  const bool returns = options.network.destination == Destination::start;
  Goal goal{.kind = GoalKind::repeat};
  if (returns) goal.targets = {{"start"}};
  const Stance likely{map::spot_of(graph, {returns ? "end" : "start"}), returns};
  preview_route(graph, goal, likely, 0, robot, options, kAfterTimedClosures);
  return goal;
}

std::unique_ptr<Behaviour> make_repeat(const Map& map, const Robot& robot,
                                       const NavigationOptions& options) {
  return make_mission(map, robot, options, {last_teach_goal(map.graph(), robot, options)});
}

}  // namespace retrace
