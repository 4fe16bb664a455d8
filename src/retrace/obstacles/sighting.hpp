#pragma once

#include <cstdint>
#include <vector>

#include "retrace/core/pose2.hpp"

namespace retrace {

/// Something solid within the robot's height, seen from above.
struct SolidPoint {
  Vec2 position;
  bool taught = false;  ///< It stood there during the teach
  float top = 0;  ///< The height above the ground of its highest return; 0 from a planar laser
  bool may_be_slope = false;  ///< The teach saw the like here, and drove through it
  /// Sensors that see the same things share a layer, and only they can show that a point has gone.
  std::uint8_t layer = 0;
  bool is_relief = false;  ///< A hole or a low edge, which is found bit by bit and never moves
  bool is_guess =
      false;  ///< Every sighting has it for as long as it holds, so it is not remembered
};

/// The stretch of one bearing that the sensor saw to be empty.
struct FreeRay {
  float near = 0;  ///< Where a 3D lidar's lowest beam meets the ground; a laser's least range
  float far = 0;   ///< No more than `near` where the bearing says nothing
};

/// The free space that a further sensor saw. Its fields are as those of a Sighting.
struct FreeView {
  std::uint8_t layer = 0;
  Vec2 sensor;
  double sensor_height = 0;
  std::vector<FreeRay> rays;
  double first_bearing = 0;
  double bearing_step = 0;
};

/// What one scan says about obstacles, in the plane and the frame of the robot. The robot's own
/// body, the ground and whatever the robot drove through during the teach are left out.
struct Sighting {
  std::vector<SolidPoint> points;
  Vec2 sensor;
  double sensor_height = 0;  ///< Above the ground; 0 for a planar laser
  /// Ray i leaves `sensor` at `first_bearing + i * bearing_step`; the step is positive.
  std::vector<FreeRay> rays;
  double first_bearing = 0;
  double bearing_step = 0;
  std::vector<FreeView> further;
  /// Its points may be mismatches, and its view is narrow, so one that has left it is worth a look.
  bool is_fallible = false;

  /// How far the sensor saw free space beyond a point whose top is this high: negative where the
  /// point is hidden or out of view. All the rays within `half_width` of it must agree, and always
  /// the two beside it, or a thin pole between them would count as gone.
  double free_beyond(Vec2 point, double top, double half_width = 0) const {
    return free_beyond({.position = point, .top = static_cast<float>(top)}, half_width);
  }
  double free_beyond(const SolidPoint& point, double half_width = 0) const;
  /// Whether a sensor would show the point, but for what stands before it.
  bool watches(const SolidPoint& point) const;
  /// Whether the point is too near to a sensor, or too low, for it to be seen.
  bool is_under_sensor(const SolidPoint& point) const;
  /// Adds a further sensor's points and free space.
  void join(Sighting other, std::uint8_t layer);
  /// The same sighting, in the frame of a robot at another pose.
  Sighting seen_from(const Pose2& T_own_other) const;
};

}  // namespace retrace
