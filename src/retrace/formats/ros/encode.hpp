#pragma once

#include <span>

#include "retrace/formats/ros/messages.hpp"

namespace retrace::ros {

/// A ROS 2 message in CDR.
struct Encoded {
  std::string_view type;  ///< As in "nav_msgs/msg/Path"
  std::string bytes;
};

Encoded encode_scan(const Header& header, const LaserScan& scan);
Encoded encode_cloud(const Header& header, const PointCloud& cloud);
Encoded encode_odometry(const Odometry& odometry);
Encoded encode_imu(const Imu& imu);
Encoded encode_nav_sat(const Header& header, const GnssFix& fix);
Encoded encode_battery(const Header& header, double level);
Encoded encode_transforms(std::span<const Transform> transforms);
Encoded encode_path(const Path& path);
Encoded encode_twist(Velocity velocity);
Encoded encode_text(std::string_view text);

/// The fields of one of those types and of the types within it, in the `ros2msg` notation.
std::string definition_of(std::string_view type);

// These go only over the live link, which needs no definitions.
Encoded encode_twist_stamped(const Header& header, Velocity velocity);
Encoded encode_steering(const Header& header, Steering steering);
Encoded encode_image(const Header& header, const Image& image);
/// Of one of the pair's rectified images.
Encoded encode_depths(const Header& header, const StereoPair& pair);
Encoded encode_camera_info(const Header& header, const StereoPair& pair, bool is_right);
Encoded encode_clock(double seconds);
Encoded encode_grid(const Header& header, const OccupancyGrid& grid);
Encoded encode_diagnostics(double stamp, const std::vector<Diagnostic>& diagnostics);
/// An ID has 24 bytes up to Humble, and 16 from Iron on.
Encoded encode_node_listing(const NodeListing& listing, std::size_t id_bytes);

/// Times before zero, which ROS cannot express, become zero.
std::uint64_t nanoseconds_of(double seconds);

}  // namespace retrace::ros
