#pragma once

#include <span>
#include <vector>

#include "retrace/lidar/scans/scan.hpp"
#include "retrace/map/submap.hpp"

namespace retrace::lidar {

/// Tries a scan's upright points against a submap's, from above, at every heading and at every
/// position within a few metres of the vertex.
class Correlator {
 public:
  explicit Correlator(const Scan& scan);

  struct Peak {
    Pose2 T_vertex_robot;
    double score = 0;  ///< From 0 to 1
  };
  /// The distinct poses that score nearly as well as the best, and at least `least_score`. `lift`
  /// is the robot's height in the submap's frame.
  std::vector<Peak> peaks(const Submap& submap, double lift, double least_score) const;

  /// The spacing of the positions tried, m.
  double resolution() const { return resolution_; }

 private:
  std::vector<std::uint8_t> grid_of(const Submap& submap, double lift) const;

  bool planar_;
  float sensor_height_;
  double resolution_ = 0;
  std::size_t points_ = 0;
  /// For each heading in turn, each point's offset in the grid.
  std::vector<int> offsets_;
};

}  // namespace retrace::lidar
