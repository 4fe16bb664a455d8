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
  declare(settings, options.vision);
  declare(settings, options.planner);
  declare(settings, options.controller);
  RecoveryOptions& recovery = options.recovery;
  settings.add("recovery.attempts", recovery.attempts, "", {0, 100},
               "How often to back up and try again at one place");
  settings.add("recovery.patience", recovery.patience, "s", {0.5, 600},
               "How long the robot may make no progress before it backs up");
  settings.add("recovery.arrival_distance", recovery.arrival_distance, "m", {0.02, 100},
               "Approach the route's end again after stopping further from it");
  settings.add("recovery.arrival_angle", recovery.arrival_angle, "rad", {0.02, 4},
               "Approach the route's end again after stopping further off its heading");
  declare(settings, options.safety);
  declare(settings, options.network);
  declare(settings, options.jobs);
  declare(settings, options.battery);
  declare(settings, options.fleet);
  declare(settings, options.go_to);
  declare(settings, options.explore);
}

}  // namespace retrace
