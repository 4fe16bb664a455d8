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

/// Two images of one moment, or from an RGB-D camera one image and its depths.
struct StereoPair {
  StereoCamera camera;
  Image left;
  Image right;
  double right_delay = 0;  ///< By how much the right image was taken later, s
  /// In place of `right`, for each pixel of `left`: millimetres along the axis, or 0 where unknown.
  /// The baseline then only says how fast their error grows with range, and may be left at 0.
  std::vector<std::uint16_t> depth;

  bool has_depth() const { return !depth.empty(); }

  /// Why it cannot be used; null where it can.
  const char* fault() const {
    constexpr int kSmallestSide = 96;
    const auto is_within = [](double value, double least, double most) {
      return value >= least && value <= most;
    };
    if (!left.is_whole() || (!has_depth() && !right.is_whole()))
      return "an image has the wrong number of bytes";
    if (has_depth()) {
      if (!right.pixels.empty()) return "there is both a right image and a depth image";
      if (depth.size() * left.channels != left.pixels.size())
        return "the depth image and the picture differ in size";
    } else if (left.width != right.width || left.height != right.height ||
               left.channels != right.channels) {
      return "the left and right images differ in size or colour";
    }
    if (!is_within(right_delay, -0.05, 0.05)) return "the images were taken over 0.05 s apart";
    if (left.width < kSmallestSide || left.height < kSmallestSide)
      return "the images are under 96 pixels across";
    const bool is_calibrated = is_within(camera.fx, 10, 1e5) && is_within(camera.fy, 10, 1e5) &&
                               is_within(camera.cx, -1e5, 1e5) && is_within(camera.cy, -1e5, 1e5);
    if (!is_calibrated) return "the focal length or the image's centre is impossible";
    if (has_depth() && camera.baseline == 0) return nullptr;
    return is_within(camera.baseline, 0.005, 5) ? nullptr : "the baseline is not from 0.005 to 5 m";
  }
};

}  // namespace retrace
