#include "retrace/navigation/options.hpp"

#include "retrace/core/settings.hpp"

namespace retrace {

void declare(Settings& settings, NavigationOptions& options) {
  settings.add("speed", options.speed, "m/s", {0, 50},
               "Cruising speed; 0 takes the robot's `limits.speed`");
  settings.add("corridor", options.corridor, "m", {0, 50},
               "How far the origin may leave the route, each side, where the route gives no width");
  settings.add("margin", options.margin, "m", {0, 5}, "Gap to keep between body and obstacle");
  declare(settings, options.lidar);
}

}  // namespace retrace
