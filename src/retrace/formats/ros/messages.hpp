#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "retrace/core/observation.hpp"
#include "retrace/obstacles/occupancy_grid.hpp"

// The parts of the standard ROS messages that Retrace uses.

namespace retrace::ros {

inline constexpr std::string_view kAckermann = "ackermann_msgs/msg/AckermannDriveStamped";
inline constexpr std::string_view kBool = "std_msgs/msg/Bool";
inline constexpr std::string_view kCameraInfo = "sensor_msgs/msg/CameraInfo";
inline constexpr std::string_view kCompressedImage = "sensor_msgs/msg/CompressedImage";
inline constexpr std::string_view kImage = "sensor_msgs/msg/Image";
inline constexpr std::string_view kClock = "rosgraph_msgs/msg/Clock";
inline constexpr std::string_view kCloud = "sensor_msgs/msg/PointCloud2";
inline constexpr std::string_view kDiagnostics = "diagnostic_msgs/msg/DiagnosticArray";
inline constexpr std::string_view kGrid = "nav_msgs/msg/OccupancyGrid";
inline constexpr std::string_view kImu = "sensor_msgs/msg/Imu";
inline constexpr std::string_view kNavSatFix = "sensor_msgs/msg/NavSatFix";
inline constexpr std::string_view kBattery = "sensor_msgs/msg/BatteryState";
inline constexpr std::string_view kNodeListing = "rmw_dds_common/msg/ParticipantEntitiesInfo";
inline constexpr std::string_view kOdometry = "nav_msgs/msg/Odometry";
inline constexpr std::string_view kPath = "nav_msgs/msg/Path";
inline constexpr std::string_view kScan = "sensor_msgs/msg/LaserScan";
inline constexpr std::string_view kText = "std_msgs/msg/String";
inline constexpr std::string_view kTransforms = "tf2_msgs/msg/TFMessage";
inline constexpr std::string_view kTwist = "geometry_msgs/msg/Twist";
inline constexpr std::string_view kTwistStamped = "geometry_msgs/msg/TwistStamped";

struct Header {
  double stamp = 0;
  std::string frame;  ///< Without a leading slash
};

struct Scan {
  Header header;
  LaserScan scan;
  std::size_t zeros = 0;  ///< As decoded: how many of its NaN were zero in the message
};

struct Cloud {
  Header header;
  PointCloud cloud;
  std::vector<std::string> fields;  ///< As decoded; the encoder chooses its own
};

/// Its rotation is as the message has it, and may not be of unit length.
struct Transform {
  Header header;
  std::string child_frame;
  Pose3 T_frame_child;
};

struct Odometry {
  Transform transform;
  Velocity velocity;
};

struct Imu {
  Header header;
  std::optional<Vec3> angular_velocity;
  std::optional<Vec3> acceleration;  ///< With gravity
};

struct NavSat {
  Header header;
  std::optional<GnssFix> fix;  ///< Empty while the receiver has none
};

struct Path {
  Header header;
  std::vector<Pose3> poses;
};

struct Grid {
  Header header;
  OccupancyGrid grid;
};

/// Of an AckermannDriveStamped.
struct Steering {
  double speed = 0;
  double steer = 0;
};

/// One status of a DiagnosticArray.
struct Diagnostic {
  enum class Level : std::uint8_t { ok, warning, error };

  Level level = Level::ok;
  std::string name;
  std::string message;
  std::vector<std::pair<std::string, std::string>> values;
};

using Guid = std::array<std::uint8_t, 16>;

/// What tells ROS's tools that some DDS endpoints are one node.
struct NodeListing {
  Guid participant{};
  std::string name_space;  ///< Empty for the root
  std::string name;
  std::vector<Guid> readers;
  std::vector<Guid> writers;
};

}  // namespace retrace::ros
