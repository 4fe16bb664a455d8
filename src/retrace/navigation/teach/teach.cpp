#include "retrace/navigation/teach.hpp"

#include "retrace/navigation/mission.hpp"

namespace retrace {

std::unique_ptr<Behaviour> make_teach(Map& map, const Robot& robot,
                                      const NavigationOptions& options) {
  return make_mission(map, robot, options, {{.kind = GoalKind::teach}});
}

}  // namespace retrace
