#pragma once

#include <vector>

#include "retrace/lidar/scans/returns.hpp"

namespace retrace::lidar {

/// What one scan says about a point that may have been there.
enum class Testimony : std::uint8_t {
  none,     ///< It was hidden or out of view
  present,  ///< The beams ended there
  absent,   ///< Every beam near it went on past
};

/// The shortest range in each direction from the sensor.
class RangeImage {
 public:
  /// A beam with no echo counts for `free_share` of its length: a cheap laser misses far things.
  explicit RangeImage(const Returns& returns, float free_share = 1);

  /// `point` is in the robot's frame, and `tolerance` in metres of range.
  Testimony testimony(Point3f point, float tolerance) const;
  Point3f sensor() const { return sensor_; }

 private:
  struct Pixel {
    int row = 0;
    int column = 0;
  };
  Pixel pixel_of(Point3f along) const;

  Point3f sensor_;
  int rows_;
  int columns_;
  std::vector<float> ranges_;  ///< Zero where no beam went
};

}  // namespace retrace::lidar
