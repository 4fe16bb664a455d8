#pragma once

#include "retrace/sim/models.hpp"
#include "retrace/sim/ray_caster.hpp"

namespace retrace::sim {

/// A 3D lidar that turns once a scan, and so sees each column from another pose.
class SpinningLidar {
 public:
  /// The ground exists within the lidar's range of `places`. Throws InputError without Embree.
  SpinningLidar(const SpinningLidarModel& model, Terrain terrain, const std::vector<Body>& bodies,
                const std::vector<Pose2>& places, Random& wind);

  /// The turn that ends at time `t`, during which the lidar moved from one pose to the other.
  PointCloud scan(const Pose3& T_world_first, const Pose3& T_world_last, double t, double period,
                  Random& random) const;

 private:
  std::vector<Ray> aim(const Pose3& T_world_first, const Pose3& T_world_last) const;

  SpinningLidarModel model_;
  Terrain terrain_;
  Vec2 origin_;
  RayCaster fixed_;
  std::vector<Body> passing_;
  std::vector<Point3f> beams_;  ///< In the lidar's frame, column by column
  std::vector<float> noise_;
};

}  // namespace retrace::sim
