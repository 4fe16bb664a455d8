#pragma once

#include "retrace/lidar/odometry.hpp"
#include "retrace/map/experience_writer.hpp"

namespace retrace {

/// Gathers the scans of a repeat, vertex by vertex, and stores those of a place that no longer
/// looks like any of its views.
class ScanMemory {
 public:
  explicit ScanMemory(const ExperienceWriter& writer) : writer_(writer) {}

  /// `fit` is that of the step's scan, if `tracking` says that it matched.
  void add(const OdometryStep& step, const Tracking& tracking, double fit, double t);

 private:
  void conclude();

  ExperienceWriter writer_;
  std::optional<VertexId> vertex_;
  std::optional<SurfaceMap> surfaces_;
  Pose3 T_experience_vertex_;
  Pose3 T_vertex_keyframe_;
  double total_fit_ = 0;
  int keyframes_ = 0;
};

}  // namespace retrace
