#pragma once

#include <cstdint>
#include <vector>

namespace retrace {

/// Row by row from the top, with one grey byte or three of red, green and blue for each pixel.
struct Image {
  int width = 0;
  int height = 0;
  int channels = 1;
  std::vector<std::uint8_t> pixels;

  bool is_whole() const {
    return width > 0 && height > 0 && (channels == 1 || channels == 3) &&
           pixels.size() == static_cast<std::size_t>(width) * height * channels;
  }
};

/// The geometry of a rectified pair, in pixels. The sensor's frame is the left camera's, with x
/// along its axis, y to the left and z up.
struct StereoCamera {
  double fx = 0;
  double fy = 0;
  double cx = 0;
  double cy = 0;
  double baseline = 0;  ///< To the right camera, m
};

struct StereoPair {
  StereoCamera camera;
  Image left;
  Image right;

  /// Why it cannot be used; null where it can.
  const char* fault() const {
    constexpr int kSmallestSide = 96;
    const auto is_within = [](double value, double least, double most) {
      return value >= least && value <= most;
    };
    if (!left.is_whole() || !right.is_whole()) return "an image has the wrong number of bytes";
    if (left.width != right.width || left.height != right.height ||
        left.channels != right.channels) {
      return "the left and right images differ in size or colour";
    }
    if (left.width < kSmallestSide || left.height < kSmallestSide)
      return "the images are under 96 pixels across";
    const bool is_calibrated = is_within(camera.fx, 10, 1e5) && is_within(camera.fy, 10, 1e5) &&
                               is_within(camera.cx, -1e5, 1e5) && is_within(camera.cy, -1e5, 1e5);
    if (!is_calibrated) return "the focal length or the image's centre is impossible";
    return is_within(camera.baseline, 0.005, 5) ? nullptr : "the baseline is not from 0.005 to 5 m";
  }
};

}  // namespace retrace
