#pragma once

#include "retrace/sim/daylight.hpp"
#include "retrace/sim/models.hpp"
#include "retrace/sim/ray_caster.hpp"

namespace retrace::sim {

/// A rectified pair of cameras with automatic exposure, and headlights below them.
class StereoRig {
 public:
  /// The ground exists around `places`. `wind` multiplies the sway of plants, and above zero they
  /// move from frame to frame. Throws InputError without Embree.
  StereoRig(const CameraModel& model, double hour, double wind, Terrain terrain,
            const std::vector<Body>& bodies, const std::vector<Pose2>& places, Random& random);

  std::shared_ptr<const StereoPair> look(const Pose3& T_world_camera, double t,
                                         Random& random) const;

 private:
  /// The light that reaches each pixel of the camera that is `left` metres to the left.
  std::vector<Point3f> render(const Pose3& T_world_camera, double left,
                              std::span<const RayCaster> scenes) const;
  Point3f shade(const Ray& ray, const Pose3& T_world_camera, bool is_sunlit) const;
  void add_glare(const Pose3& T_world_camera, std::span<const RayCaster> scenes,
                 std::vector<Point3f>& light) const;
  Image develop(const std::vector<Point3f>& light, float gain, Random& random) const;

  CameraModel model_;
  StereoCamera camera_;
  Daylight daylight_;
  Terrain terrain_;
  Vec2 origin_;
  std::vector<RayCaster> fixed_;  ///< One for each way that the wind may have bent the plants
  std::vector<Body> passing_;
  std::vector<Point3f> directions_;  ///< By pixel, in the camera's frame
  std::vector<float> noise_;
};

}  // namespace retrace::sim
