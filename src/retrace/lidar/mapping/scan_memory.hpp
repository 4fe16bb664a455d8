#pragma once

#include <functional>

#include "retrace/lidar/odometry/odometry.hpp"
#include "retrace/map/experience_writer.hpp"

namespace retrace::lidar {

/// Gathers the scans of a repeat, vertex by vertex, and stores those of a place that no longer
/// looks like any of its views.
class ScanMemory {
 public:
  explicit ScanMemory(const map::ExperienceWriter& writer) : writer_(writer) {}

  /// `fit` is that of the step's scan, if `tracking` says that it matched. `heights_left` is asked
  /// when the robot has left a vertex.
  void add(const OdometryStep& step, const Tracking& tracking, double fit, double t,
           const std::function<HeightPatch()>& heights_left);
  /// Ends the present vertex. Heights are always worth storing, where there are any.
  void conclude(HeightPatch heights);

 private:
  map::ExperienceWriter writer_;
  std::optional<VertexId> vertex_;
  std::optional<SurfaceMap> surfaces_;
  Pose3 T_experience_vertex_;
  Pose3 T_vertex_keyframe_;
  double total_fit_ = 0;
  int keyframes_ = 0;
};

}  // namespace retrace::lidar
