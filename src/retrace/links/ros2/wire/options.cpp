#include "retrace/links/ros2/wire/options.hpp"

#include "retrace/core/settings.hpp"

namespace retrace::ros2 {
namespace {

void declare_network(Settings& settings, Options& options) {
  settings.add_choice("ros2.transport", options.transport, {"auto", "cyclone", "fastdds", "zenoh"},
                      "`auto` is as `RMW_IMPLEMENTATION` says, and by default Fast DDS, as in ROS");
  settings.add("ros2.domain", options.domain, "", {-1, 232},
               "The DDS domain; -1 takes `ROS_DOMAIN_ID`, or else 0");
  settings.add("ros2.namespace", options.name_space,
               "Goes before each topic that has no leading slash");
  settings.add("ros2.remap", options.remap, "Rules such as `/tf:=tf`, separated by spaces");
  settings.add("ros2.interface", options.interface,
               "The network interface that reaches other hosts; without it, loopback only");
  settings.add("ros2.peers", options.peers,
               "The hosts to look for on that interface, separated by spaces");
  settings.add("ros2.multicast", options.multicast,
               "Also find hosts on that interface by multicast, as ROS does by default");
  settings.add("ros2.discovery_server", options.discovery_server,
               "Fast DDS Discovery Servers, or `none`; by default those of `ROS_DISCOVERY_SERVER`");
  settings.add("ros2.router", options.router, "The Zenoh router, as HOST:PORT");
  settings.add_choice("ros2.distribution", options.distribution,
                      {"none", "humble", "iron", "jazzy", "kilted", "rolling"},
                      "Naming it lists Retrace in `ros2 node list`; a wrong name can crash nodes");
  settings.add("ros2.sim_time", options.sim_time, "Take the time from `/clock`");
}

void declare_topics(Settings& settings, Topics& topics) {
  settings.add("ros2.topics.scan", topics.scan, "The lidar's LaserScan or PointCloud2");
  settings.add("ros2.topics.left", topics.left,
               "A stereo camera's left Image, or CompressedImage on `.../compressed`, in place of "
               "the lidar");
  settings.add(
      "ros2.topics.right", topics.right,
      "Its right one, or an RGB-D camera's depths; by default it follows from the left's name");
  settings.add("ros2.topics.odom", topics.odom, "The wheels' Odometry, or `none`");
  settings.add("ros2.topics.imu", topics.imu, "An Imu, or `none`");
  settings.add("ros2.topics.gnss", topics.gnss, "A NavSatFix, as a hint of the place, or `none`");
  settings.add("ros2.topics.battery", topics.battery, "A BatteryState, or `none`");
  settings.add("ros2.topics.pose", topics.pose,
               "An Odometry with the pose for `follow` and `goto`; with `none` it comes from tf");
  settings.add("ros2.topics.path", topics.path, "The Path for `follow` without a route file");
  settings.add("ros2.topics.grid", topics.grid,
               "An OccupancyGrid of more obstacles for that `follow`, or `none`");
  settings.add("ros2.topics.goal", topics.goal, "Goals, as JSON in a String, or `none`");
  settings.add("ros2.topics.emergency_stop", topics.emergency_stop,
               "Bools, separated by spaces: true on any stops the robot until false; or `none`");
  settings.add("ros2.topics.deadman", topics.deadman, "A Bool, for `safety.deadman`, or `none`");
  settings.add("ros2.topics.command", topics.command, "Where the base takes its commands");
  settings.add("ros2.topics.guarded_command", topics.guarded_command,
               "Where the guard takes its commands");
}

}  // namespace

void declare(Settings& settings, Options& options) {
  declare_network(settings, options);
  declare_topics(settings, options.topics);
  settings.add("ros2.base_frame", options.base_frame,
               "The robot's frame in tf; by default `base_footprint`, `base_link` or odometry's");
  settings.add("ros2.map_frame", options.map_frame, "The frame of routes, waypoints and the map");
  settings.add("ros2.publish_tf", options.publish_tf, "Publish the robot's place in that frame");
  settings.add("ros2.occupied", options.occupied, "", {1, 100},
               "The least value of a grid's cell that is an obstacle");
  settings.add_choice("ros2.command_type", options.command_type,
                      {"twist", "twist_stamped", "ackermann"}, "The message that the base takes");
  settings.add("ros2.rate", options.rate, "Hz", {20, 50}, "How often the command is sent");
  settings.add("ros2.watchdog", options.watchdog, "s", {0.05, 10},
               "Send zero once the scan behind the last command arrived this long ago");
  settings.add("ros2.scan_age", options.scan_age, "s", {0, 60},
               "Drop a scan whose stamp is further than this from the time; 0 accepts any stamp");
  settings.add("ros2.own_clock", options.own_clock, "s", {1, 1e10},
               "Stamps that are steadily further than this from the time are a sensor's own clock, "
               "and are shifted");
  settings.add("ros2.exit_on_arrival", options.exit_on_arrival, "End the drive on arrival");
  settings.add("ros2.guard.enabled", options.guarded,
               "Send commands to `retrace ros2 guard` instead of the base");
  settings.add("ros2.guard.timeout", options.guard_timeout, "s", {0.05, 10},
               "The guard sends zero when commands have been missing for this long");
  settings.add("ros2.guard.obstacles", options.guard_obstacles,
               "The guard brakes for what the lidar sees; it has no map, so taught grass counts");
}

}  // namespace retrace::ros2
