#pragma once

#include "retrace/core/lie.hpp"
#include "retrace/sim/daylight.hpp"
#include "retrace/sim/models.hpp"
#include "retrace/sim/ray_caster.hpp"

namespace retrace::sim {

/// A rectified pair of cameras with automatic exposure, or an RGB-D one, and headlights below.
class StereoRig {
 public:
  /// The ground exists around `places`. `wind` multiplies the sway of plants, and above zero they
  /// move from frame to frame. Throws InputError without Embree.
  StereoRig(const CameraModel& model, double hour, double wind, Terrain terrain,
            const std::vector<Body>& bodies, const std::vector<Pose2>& places, Random& random);

  /// What befalls it after the teach: the model's knock, and a season from 0 for summer to 1.
  void age(double winter);
  void set_hour(double hour) { daylight_ = Daylight(hour); }

  /// `velocity` is in the camera's frame.
  std::shared_ptr<const StereoPair> look(const Pose3& T_world_camera, double t, Random& random,
                                         const Twist& velocity = {}) const;

 private:
  /// By pixel.
  struct View {
    std::vector<Point3f> light;
    std::vector<float> ranges;
  };

  /// The lamps go with the left camera, whichever the eye is.
  View render(const Pose3& T_world_camera, const Pose3& T_camera_eye,
              std::span<const RayCaster> scenes) const;
  void blur(View& view, const Twist& velocity) const;
  std::vector<std::uint16_t> measure_depths(const View& view, Random& random) const;
  Point3f shade(const Ray& ray, const Pose3& T_world_camera, bool is_sunlit) const;
  void add_glare(const Pose3& T_world_camera, std::span<const RayCaster> scenes,
                 std::vector<Point3f>& light) const;
  Image develop(const std::vector<Point3f>& light, float gain, Random& random) const;

  CameraModel model_;
  StereoCamera camera_;
  Daylight daylight_;
  Terrain terrain_;
  Vec2 origin_;
  Point3f pattern_origin_;
  std::vector<RayCaster> fixed_;  ///< One for each way that the wind may have bent the plants
  std::vector<Body> passing_;
  std::vector<Point3f> directions_;  ///< By pixel, in the camera's frame
  std::vector<float> noise_;
  Vec3 knock_;
  float winter_ = 0;
};

}  // namespace retrace::sim
