#pragma once

#include "retrace/formats/ros/messages.hpp"
#include "retrace/formats/ros/wire.hpp"

// Each decoder throws InputError with the cause.

namespace retrace::ros {

enum class Type {
  other,
  laser_scan,
  point_cloud,
  odometry,
  imu,
  transforms,
  path,
  image,
  compressed_image,
  camera_info,
  nav_sat_fix,
  livox_cloud
};

inline bool is_cloud(Type type) { return type == Type::point_cloud || type == Type::livox_cloud; }
inline bool is_sweep(Type type) { return type == Type::laser_scan || is_cloud(type); }
inline bool is_image(Type type) { return type == Type::image || type == Type::compressed_image; }

/// From a name in either style: "nav_msgs/Path" or "nav_msgs/msg/Path".
Type type_named(std::string_view name);

/// The start of any message but a list of transforms.
Header decode_header(WireReader& wire);

Scan decode_scan(WireReader wire);
/// Point times are counted from the header's stamp.
Cloud decode_cloud(WireReader wire);
/// The CustomMsg of Livox's drivers.
Cloud decode_livox_cloud(WireReader wire);
Odometry decode_odometry(WireReader wire);
Imu decode_imu(WireReader wire);
NavSat decode_nav_sat(WireReader wire);
/// Its `percentage`, or else its charge over its capacity; empty where neither is measured.
std::optional<double> decode_battery(WireReader wire);
std::vector<Transform> decode_transforms(WireReader wire);
Path decode_path(WireReader wire);
/// Cells of at least `occupied`, from 1 to 100, are obstacles.
Grid decode_grid(WireReader wire, int occupied);
Velocity decode_twist(WireReader wire);
Velocity decode_twist_stamped(WireReader wire);
Steering decode_steering(WireReader wire);
double decode_clock(WireReader wire);
bool decode_bool(WireReader wire);
std::string decode_text(WireReader wire);

}  // namespace retrace::ros
