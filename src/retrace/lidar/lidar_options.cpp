#include "retrace/lidar/lidar_options.hpp"

#include "retrace/core/settings.hpp"

namespace retrace {

void declare(Settings& settings, LidarOptions& options) {
  settings.add("localization.wheel_drift", options.wheel_drift, "m/√m", {0.005, 1},
               "Standard deviation that wheel odometry gains along its way in a metre");
  settings.add("localization.blind_distance", options.blind_distance, "m", {0, 1000},
               "How far the robot may go without a match to the map");
  settings.add("localization.least_fit", options.least_fit, "", {0.4, 1},
               "How well a planar scan must fit a place found by search; 0.15 less for a 3D one");
  settings.add("localization.largest_sigma", options.largest_sigma, "m", {0.05, 20},
               "Standard deviation of position beyond which the robot is lost");
  settings.add("localization.largest_slide", options.largest_slide, "m", {0.05, 20},
               "The same along a bare corridor, whose walls still hold the robot across it");
  settings.add("localization.search_pace", options.search_pace, "", {1, 1e6},
               "Planar submaps that a search tries in a step; in a log, it tries all at once");

  settings.add("terrain.step_height", options.step_height, "m", {0.03, 2},
               "Highest thing that the robot may roll over; a 3D lidar counts it as ground");
  settings.add("terrain.sharp_height", options.sharp_height, "m", {0.05, 2},
               "Lowest new sharp-edged thing, and shallowest hole, to stop for on ground that was "
               "taught smooth");
  settings.add("terrain.steepest_slope", options.steepest_slope, "m/m", {0.05, 3},
               "Steepest ground that a detour may cross");
  settings.add("terrain.reach", options.terrain_reach, "m", {4, 30},
               "How far from each vertex a teach records the terrain; it bounds the corridor");
  settings.add("terrain.roughness_sigmas", options.roughness_sigmas, "", {1, 10},
               "Standard deviations of height that a teach records as one surface");
  settings.add("terrain.growth_is_passable", options.growth_is_passable,
               "Whether a detour may cross more of the grass that the teach drove through");
  settings.add("terrain.most_growth", options.most_growth, "m", {0, 1},
               "How much higher than taught the grass, or the ground under snow, may be all round");
  settings.add("terrain.obstacle_range", options.obstacle_range, "m", {3, 60},
               "How far a 3D lidar looks for obstacles");
  settings.add("terrain.support", options.support, "points", {1, 30},
               "Changed points of a 3D scan that must lie together to be an obstacle");
}

}  // namespace retrace
