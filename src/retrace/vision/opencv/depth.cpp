#include <opencv2/calib3d.hpp>

#include <algorithm>
#include <numeric>

#include "retrace/core/points.hpp"
#include "retrace/vision/depth_image.hpp"
#include "retrace/vision/imaging.hpp"
#include "retrace/vision/opencv/matrices.hpp"

namespace retrace::vision {
namespace {

/// The matcher gives a depth even to a blank sky, from its noise. True matches correlate.
cv::Mat correlation_of(const cv::Mat& left, const cv::Mat& right, const cv::Mat& sixteenths) {
  const cv::Size window(9, 9);
  cv::Mat own;
  cv::Mat other;
  cv::Sobel(left, own, CV_32F, 1, 0);
  cv::Sobel(right, other, CV_32F, 1, 0);
  cv::Mat matched = cv::Mat::zeros(own.size(), CV_32F);
  for (int row = 0; row < own.rows; ++row) {
    for (int column = 0; column < own.cols; ++column) {
      const int shift = sixteenths.at<std::int16_t>(row, column);
      if (shift >= 0)
        matched.at<float>(row, column) =
            other.at<float>(row, std::max(column - (shift + 8) / 16, 0));
    }
  }
  const auto mean_of = [&window](const cv::Mat& values) {
    cv::Mat mean;
    cv::blur(values, mean, window);
    return mean;
  };
  return 2 * mean_of(own.mul(matched)) / (mean_of(own.mul(own) + matched.mul(matched)) + 1);
}

/// A mismatch is a speck of a few pixels. Close by, even a small thing covers many more.
void drop_near_specks(cv::Mat& sixteenths, double focal, double focal_baseline) {
  constexpr double kNear = 1.2;
  constexpr double kSmallestThing = 0.1;
  constexpr double kNone = -16;
  cv::Mat strict = sixteenths.clone();
  const auto pixels = static_cast<int>(square(kSmallestThing * focal / kNear));
  cv::filterSpeckles(strict, kNone, pixels, 32.0);
  strict.copyTo(sixteenths, sixteenths > 16 * focal_baseline / kNear);
}

/// Gives the darker of two images that were exposed differently the greys of the brighter, so that
/// what has burnt out in one is blank in both.
void expose_alike(cv::Mat& a, cv::Mat& b) {
  constexpr double kAlike = 1.1;
  const double ratio = (cv::mean(a)[0] + 1) / (cv::mean(b)[0] + 1);
  if (ratio < kAlike && ratio > 1 / kAlike) return;
  const auto counts_up_to = [](const cv::Mat1b& image) {
    std::array<int, 256> counts{};
    for (const std::uint8_t grey : image) ++counts[grey];
    std::partial_sum(counts.begin(), counts.end(), counts.begin());
    return counts;
  };
  cv::Mat& darker = ratio < 1 ? a : b;
  const std::array wanted = counts_up_to(ratio < 1 ? b : a);
  cv::Mat1b greys(1, 256);
  std::ranges::transform(counts_up_to(darker), greys.begin(), [&](int count) {
    return static_cast<std::uint8_t>(std::ranges::lower_bound(wanted, count) - wanted.begin());
  });
  cv::LUT(darker, greys, darker);
}

}  // namespace

std::vector<Point3f> dense_points(const StereoPair& pair, double range) {
  if (pair.has_depth()) return measured_points(pair, range);
  constexpr double kWidest = 400;
  constexpr float kLeastCorrelation = 0.65F;
  constexpr int kBlock = 5;
  constexpr int kSmoothness = 8 * kBlock * kBlock;
  const double scale = std::min(1.0, kWidest / pair.left.width);
  const StereoCamera& camera = pair.camera;
  const double focal_baseline = scale * camera.fx * camera.baseline;
  const int disparities =
      16 * std::clamp(static_cast<int>(std::lround(focal_baseline / kNearestDepth / 16)), 1, 6);

  // The matcher leaves a band as wide as its search blank, which a border gives back.
  const auto prepared = [&](const Image& image) {
    cv::Mat small;
    cv::resize(grey_of(image), small, {}, scale, scale, cv::INTER_AREA);
    cv::Mat padded;
    cv::copyMakeBorder(small, padded, 0, 0, disparities, 0, cv::BORDER_CONSTANT);
    return padded;
  };
  cv::Mat left = prepared(pair.left);
  cv::Mat right = prepared(pair.right);
  expose_alike(left, right);
  cv::Mat sixteenths;
  cv::StereoSGBM::create(0, disparities, kBlock, kSmoothness, 4 * kSmoothness, 1, 31, 15, 100, 1,
                         cv::StereoSGBM::MODE_SGBM_3WAY)
      ->compute(left, right, sixteenths);
  drop_near_specks(sixteenths, scale * camera.fx, focal_baseline);
  const cv::Mat correlation = correlation_of(left, right, sixteenths);

  std::vector<Point3f> points;
  for (int row = 0; row < sixteenths.rows; row += 2) {
    for (int column = 0; column + disparities < sixteenths.cols; column += 2) {
      const double disparity = sixteenths.at<std::int16_t>(row, column + disparities) / 16.0;
      if (disparity * range < focal_baseline || column < disparity + kBlock) continue;
      if (correlation.at<float>(row, column + disparities) < kLeastCorrelation) continue;
      const double x = focal_baseline / disparity;
      points.push_back(to_point({x, x * (camera.cx + 0.5 - (column + 0.5) / scale) / camera.fx,
                                 x * (camera.cy + 0.5 - (row + 0.5) / scale) / camera.fy}));
    }
  }
  return points;
}

}  // namespace retrace::vision
