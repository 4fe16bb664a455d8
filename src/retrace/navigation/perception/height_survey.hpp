#pragma once

#include "retrace/navigation/options.hpp"
#include "retrace/navigation/perception/senses.hpp"
#include "retrace/vision/terrain_assessor.hpp"

namespace retrace::navigation {

/// Between the vertices of a camera's teach, m.
inline constexpr double kStereoVertexSpacing = 0.6;

/// The heights round the robot, from a camera or a 3D lidar. The recorder stores them, and an
/// obstacle source compares them with those that were stored.
class HeightSurvey {
 public:
  HeightSurvey(Sensor sensor, map::Reader map, const Robot& robot,
               const NavigationOptions& options);

  /// Call it at every step.
  void follow(const Senses& senses);
  /// With this step's frame taken in. Dense depth costs more than all the rest, so only what needs
  /// it asks for it.
  vision::TerrainAssessor& measured(const Senses& senses);
  /// As last measured.
  vision::TerrainAssessor& assessor() { return assessor_; }

 private:
  Pose3 T_robot_sensor_;
  double range_;
  vision::TerrainAssessor assessor_;
  Pose3 unmeasured_;  ///< The motion since heights were last measured
  bool is_measured_ = false;
};

}  // namespace retrace::navigation
