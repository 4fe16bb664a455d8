#pragma once

#include <deque>
#include <optional>

#include "retrace/core/lie.hpp"
#include "retrace/core/random.hpp"
#include "retrace/vision/imaging.hpp"

namespace retrace::vision {

/// A pair as a true camera would have taken it, but for how far the robot drove between its images.
/// No resampling undoes that, so each depth is corrected for it.
struct TruedPair {
  StereoPair images;
  Vec3 right_shift;  ///< In the sensor's frame, m

  /// For one that was measured in the images, at a column of the left.
  float true_disparity(float u, float disparity) const;
  std::vector<Feature> with_true_disparities(std::vector<Feature> features) const;
  /// What it sees within `range`, in the sensor's frame.
  std::vector<Point3f> dense_points(double range) const;
};

/// How a stereo camera differs from its calibration. A knock turns the right camera a little, and
/// so does the robot between two images that are not taken together. Roll and pitch show as rows
/// that do not meet, and are measured here. Yaw shows only in the odometry's window.
class Rig {
 public:
  /// `velocity` is in the sensor's frame.
  TruedPair trued(const StereoPair& pair, const Twist& velocity);

  /// About x, y and z: the right camera's turn as it is believed, and as `trued` takes it out.
  Vec3 turn() const { return turn_; }
  Vec3 turn_taken_out() const { return taken_out_; }
  /// That which fitted one window best.
  void note_yaw(double yaw);

  /// False where the left image has texture, and the right shows next to none of it.
  bool do_images_agree() const { return agree_; }

 private:
  /// One point that both images show.
  struct RowError {
    Vec2 direction;   ///< Right and down, over the focal length
    double drop = 0;  ///< Of the right image, with nothing taken out, over the focal length
  };

  void probe(const StereoPair& pair, Vec3 right_shift);
  void fit(double focal);

  Vec3 turn_;
  Vec3 taken_out_;
  double mean_yaw_ = 0;
  /// The last ones; empty where the right image did not show the point.
  std::deque<std::optional<RowError>> probes_;
  bool agree_ = true;
  Random random_{1};
};

}  // namespace retrace::vision
