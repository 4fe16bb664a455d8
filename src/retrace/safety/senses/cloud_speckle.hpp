#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "retrace/core/points.hpp"

namespace retrace::safety {

/// Takes snow, dust and sun speckle out of clouds. In clear air it changes nothing. Otherwise a
/// point near the sensor stays only if it has more company than chance would give it. It needs the
/// sensor's height to tell the ground, and does nothing without.
class CloudSpeckle {
 public:
  explicit CloudSpeckle(const Pose3& T_robot_sensor);

  void remove(PointCloud& cloud);
  /// Of all points, lately; zero in clear air.
  double false_share() const { return false_share_; }

 private:
  // Space round the sensor is cut by bearing, height and range.
  static constexpr int kBearings = 360;
  static constexpr int kLayers = 80;
  static constexpr int kRanges = 80;
  // Weather is judged in coarser parts.
  static constexpr int kSectors = 12;
  static constexpr int kShells = 8;
  template <typename Value>
  using Parts = std::array<std::array<Value, kShells>, kSectors>;

  struct Cell {
    std::int16_t bearing = 0;
    std::int8_t layer = 0;
    std::int8_t range = -1;  ///< Negative for a point that is too far to matter

    int sector() const { return bearing * kSectors / kBearings; }
    int shell() const { return range * kShells / kRanges; }
  };

  void sort_into_cells(const PointCloud& cloud);
  std::uint8_t& count_at(int bearing, int layer, int range);
  /// The points within so many cells, counted up to `enough`.
  int company_of(Cell cell, int reach, int enough);
  /// How many points must be together in each part; none in clear air.
  std::optional<Parts<int>> judge_weather();

  PointTransform level_;
  bool knows_height_;
  std::vector<Cell> cells_;           ///< Of each point
  std::vector<std::uint8_t> counts_;  ///< All zero between clouds
  double strays_ = 0;  ///< Points that nothing but weather explains, in a cloud, lately
  Parts<double> specks_{};
  double false_share_ = 0;
};

}  // namespace retrace::safety
