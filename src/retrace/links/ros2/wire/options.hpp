#pragma once

#include <string>

namespace retrace {
class Settings;
}

namespace retrace::ros2 {

enum class CommandType { twist, twist_stamped, ackermann };
enum class Transport { automatic, cyclone, fast_dds, zenoh };
enum class Distribution { none, humble, iron, jazzy, kilted, rolling };

/// Names as ROS writes them: without a leading slash, they are within the namespace. "none" turns
/// an optional input off.
struct Topics {
  std::string scan = "scan";
  std::string left = "none";  ///< With it, a stereo camera takes the lidar's place
  std::string right;
  std::string odom = "odom";
  std::string imu = "imu";
  std::string gnss = "fix";
  std::string battery = "battery_state";
  std::string pose = "none";
  std::string path = "plan";
  std::string grid = "none";
  std::string goal = "retrace/goal";
  std::string emergency_stop = "emergency_stop platform/emergency_stop";  ///< One or more
  std::string deadman = "deadman";
  std::string command = "cmd_vel";
  std::string guarded_command = "retrace/cmd_vel";
};

/// Every setting of the ROS 2 link.
struct Options {
  Transport transport = Transport::automatic;
  int domain = -1;
  std::string name_space;
  std::string remap;
  std::string interface;
  std::string peers;
  bool multicast = false;
  std::string discovery_server;
  std::string router = "127.0.0.1:7447";
  Distribution distribution = Distribution::none;
  bool sim_time = false;

  Topics topics;
  std::string base_frame;
  std::string map_frame = "map";
  bool publish_tf = true;
  int occupied = 100;

  CommandType command_type = CommandType::twist;
  double rate = 25;
  double watchdog = 0.4;
  double scan_age = 0.5;
  double own_clock = 30;
  bool exit_on_arrival = false;

  bool guarded = false;
  double guard_timeout = 0.2;
  bool guard_obstacles = true;
};

/// What `follow` takes from the link, and other drives do not.
struct Extras {
  bool paths = false;
  bool grid = false;
};

void declare(Settings& settings, Options& options);

}  // namespace retrace::ros2
