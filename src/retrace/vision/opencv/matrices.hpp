#pragma once

#include <opencv2/imgproc.hpp>

#include "retrace/core/stereo.hpp"

namespace retrace::vision {

/// The nearest that a camera is expected to measure, m.
inline constexpr double kNearestDepth = 0.5;

/// It shares the image's pixels, and must only be read.
inline cv::Mat as_matrix(const Image& image) {
  return {image.height, image.width, CV_8UC(image.channels),
          const_cast<std::uint8_t*>(image.pixels.data())};
}

inline cv::Mat grey_of(const Image& image) {
  if (image.channels == 1) return as_matrix(image);
  cv::Mat grey;
  cv::cvtColor(as_matrix(image), grey, cv::COLOR_RGB2GRAY);
  return grey;
}

/// The `count` strongest, with each tile's best first, then each tile's second, and so on.
void spread_over(std::vector<cv::KeyPoint>& points, cv::Size image, cv::Size tiles, int count);

/// Corners spread over the whole image, at most about `count` of them.
std::vector<cv::KeyPoint> spread_corners(const cv::Mat& image, int count);

/// `log G - weight log B - (1 - weight) log R`, which daylight of any colour and strength leaves
/// alike, scaled to a byte.
cv::Mat colour_constant_of(const Image& image, double weight);

}  // namespace retrace::vision
