#include <opencv2/calib3d.hpp>

#include "retrace/core/points.hpp"
#include "retrace/vision/imaging.hpp"
#include "retrace/vision/opencv/matrices.hpp"

namespace retrace {

std::vector<Point3f> dense_points(const StereoPair& pair, double range) {
  constexpr double kWidest = 400;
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
  cv::Mat sixteenths;
  cv::StereoSGBM::create(0, disparities, kBlock, kSmoothness, 4 * kSmoothness, 1, 31, 15, 100, 1,
                         cv::StereoSGBM::MODE_SGBM_3WAY)
      ->compute(prepared(pair.left), prepared(pair.right), sixteenths);

  std::vector<Point3f> points;
  for (int row = 0; row < sixteenths.rows; row += 2) {
    for (int column = 0; column + disparities < sixteenths.cols; column += 2) {
      const double disparity = sixteenths.at<std::int16_t>(row, column + disparities) / 16.0;
      if (disparity * range < focal_baseline || column < disparity + kBlock) continue;
      const double x = focal_baseline / disparity;
      points.push_back(to_point({x, x * (camera.cx + 0.5 - (column + 0.5) / scale) / camera.fx,
                                 x * (camera.cy + 0.5 - (row + 0.5) / scale) / camera.fy}));
    }
  }
  return points;
}

}  // namespace retrace
