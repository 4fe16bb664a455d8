#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "retrace/core/points.hpp"

namespace retrace::safety {

/// Takes snow, dust and sun speckle out of clouds. In clear air it changes nothing. Otherwise a
/// point near the sensor stays only if it has more company than chance would give it.
class CloudSpeckle {
 public:
  explicit CloudSpeckle(const Pose3& T_robot_sensor);

  void remove(PointCloud& cloud);
  /// Of all points, lately; zero in clear air.
  double false_share() const { return false_share_; }

 private:
  // Space is cut by bearing, elevation and range, so that every cell has as many beams.
  static constexpr int kBearings = 360;
  static constexpr int kElevations = 45;
  static constexpr int kRanges = 80;
  static constexpr int kSectors = 12;
  static constexpr int kShells = 8;

  struct Cell {
    std::int16_t bearing = 0;
    std::int8_t elevation = 0;
    std::int8_t range = -1;  ///< Negative for a point that is too far to be a speck
  };

  void sort_into_cells(const PointCloud& cloud);
  std::uint8_t& count_at(int bearing, int elevation, int range);
  /// The points within so many cells, counted up to `enough`.
  int company_of(Cell cell, int reach, int enough);
  /// By sector, how many points must be together; none in clear air.
  std::optional<std::array<int, kSectors>> judge_weather(const PointCloud& cloud);

  PointTransform level_;
  float height_;
  std::vector<Cell> cells_;           ///< Of each point
  std::vector<std::uint8_t> counts_;  ///< All zero between clouds
  int elevations_used_ = 1;
  double strays_ = 0;  ///< Points with nothing at all about them, in a cloud, lately
  std::array<std::array<double, kShells>, kSectors> lone_{};
  double false_share_ = 0;
};

}  // namespace retrace::safety
