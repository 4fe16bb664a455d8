#pragma once

#include <optional>
#include <string>
#include <vector>

#include "retrace/core/observation.hpp"

// The parts of the standard ROS messages that Retrace uses.

namespace retrace::ros {

struct Header {
  double stamp = 0;
  std::string frame;  ///< Without a leading slash
};

struct Scan {
  Header header;
  LaserScan scan;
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
};

struct Path {
  Header header;
  std::vector<Pose3> poses;
};

}  // namespace retrace::ros
