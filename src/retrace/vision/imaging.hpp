#pragma once

#include <array>
#include <memory>
#include <span>

#include "retrace/core/pose3.hpp"
#include "retrace/core/stereo.hpp"
#include "retrace/map/submap.hpp"
#include "retrace/vision/vision_options.hpp"

// All the work on pixels. It needs OpenCV; in a build without, each function throws InputError.

namespace retrace::vision {

bool has_imaging();

/// One sigma of a corner's place in the image and of its disparity, in pixels.
inline constexpr float kPixelSigma = 0.8F;
inline constexpr float kDisparitySigma = 0.3F;
/// A point with less is as good as infinitely far, pixels.
inline constexpr float kLeastDisparity = 0.5F;

/// A point of the left image whose depth is known.
struct Feature {
  float u = 0;
  float v = 0;
  float disparity = 0;
  Look look;
  float sigma = kPixelSigma;
};

/// Corners, which are quick to find and to describe. A depth image needs a baseline here.
std::vector<Feature> find_features(const StereoPair& pair, const VisionOptions& options);

/// At most `count` blobs of the lasting channel, with no disparity yet.
std::vector<Feature> find_lasting_features(const Image& image, int count);
/// Those whose disparity can be told, with it.
std::vector<Feature> with_disparities(const StereoPair& pair, std::span<const Feature> features);

/// Where the right image looks most like the left does about each pixel, within `rows` of its row.
std::vector<Vec2> seek_across_rows(const StereoPair& pair, std::span<const Vec2> pixels, int rows);

Image grey_image(const Image& image);
/// What the camera would have shown, had it not been turned by these small angles about x, y and z.
Image turned_back(const Image& image, const StereoCamera& camera, Vec3 turn);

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
  /// Each is that of the nearest pixel, as a mean of two surfaces would lie in the air.
  std::vector<std::uint16_t> operator()(std::vector<std::uint16_t> depths) const;

 private:
  struct Tables;
  std::shared_ptr<const Tables> tables_;
};

}  // namespace retrace::vision
