#pragma once

#include <array>

#include "retrace/safety/senses/mount.hpp"

namespace retrace::safety {

/// How far one frame saw on each bearing from its sensor, in the robot's frame.
struct Glance {
  static constexpr int kBearings = 720;
  static constexpr double kStep = 2 * kPi / kBearings;
  // In place of a range.
  static constexpr float kBlank = 0;     ///< The sensor looks this way, and says nothing
  static constexpr float kOutside = -1;  ///< It does not look this way, as far as the frame tells
  /// It says nothing, for a cause that is no fault: something is within its least range, or it
  /// looks at the sky.
  static constexpr float kExcused = -2;

  static double bearing_of(int index) { return -kPi + (index + 0.5) * kStep; }
  static int index_of(double bearing) {
    return static_cast<int>((wrap_angle(bearing) + kPi) / kStep) % kBearings;
  }

  std::array<float, kBearings> reach{};
};

/// A beam that ends on something has seen all that there is to see: braking for that is another
/// check's job.
Glance glance_of(const LaserScan& scan, const Mount& mount, const Footprint& body);
/// A cloud shows where its sensor looks only by the ground and the things that it has met. One with
/// no point below the sensor cannot show it, and counts as seeing all round.
Glance glance_of(const PointCloud& cloud, const Pose3& T_robot_sensor, const Footprint& body,
                 double range);
/// A strip of either image that has no contrast is blank.
Glance glance_of(const StereoPair& pair, const Mount& mount, double range);

}  // namespace retrace::safety
