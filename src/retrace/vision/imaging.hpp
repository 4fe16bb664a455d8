#pragma once

#include <array>
#include <memory>

#include "retrace/core/stereo.hpp"
#include "retrace/map/submap.hpp"
#include "retrace/vision/vision_options.hpp"

// All the work on pixels. It needs OpenCV; in a build without, each function throws InputError.

namespace retrace::vision {

bool has_imaging();

/// A corner of the left image that was also found in the right.
struct Feature {
  float u = 0;
  float v = 0;
  float disparity = 0;
  Look look;
};

std::vector<Feature> find_features(const StereoPair& pair, const VisionOptions& options);

/// What the pair sees within `range`, densely, in the sensor's frame.
std::vector<Point3f> dense_points(const StereoPair& pair, double range);

/// One camera of a pair, as ROS's CameraInfo describes it. Matrices are row by row.
struct CameraCalibration {
  int width = 0;
  int height = 0;
  bool is_fisheye = false;
  std::vector<double> distortion;
  std::array<double, 9> intrinsics{};
  std::array<double, 9> rectification{};
  std::array<double, 12> projection{};

  friend bool operator==(const CameraCalibration&, const CameraCalibration&) = default;
};

/// Turns one camera's raw images into those of its `projection`.
class Rectifier {
 public:
  explicit Rectifier(const CameraCalibration& calibration);

  /// The image has the calibration's size.
  Image operator()(const Image& raw) const;

 private:
  struct Tables;
  std::shared_ptr<const Tables> tables_;
};

}  // namespace retrace::vision
