#include <opencv2/calib3d.hpp>

#include "retrace/core/error.hpp"
#include "retrace/vision/imaging.hpp"
#include "retrace/vision/opencv/matrices.hpp"

namespace retrace::vision {

struct Rectifier::Tables {
  cv::Mat pixels;
  cv::Mat fractions;
};

Rectifier::Rectifier(const CameraCalibration& calibration) {
  const cv::Matx33d intrinsics(calibration.intrinsics.data());
  const cv::Matx33d rectification(calibration.rectification.data());
  const cv::Matx33d projection = cv::Matx34d(calibration.projection.data()).get_minor<3, 3>(0, 0);
  const cv::Size size(calibration.width, calibration.height);
  Tables tables;
  try {
    const auto fill = [&](const auto& make_tables) {
      make_tables(intrinsics, calibration.distortion, rectification, projection, size, CV_16SC2,
                  tables.pixels, tables.fractions);
    };
    if (calibration.is_fisheye) {
      fill(cv::fisheye::initUndistortRectifyMap);
    } else {
      fill(cv::initUndistortRectifyMap);
    }
  } catch (const cv::Exception& error) {
    throw InputError("the camera's calibration cannot rectify its images: " + error.err);
  }
  tables_ = std::make_shared<const Tables>(std::move(tables));
}

Image Rectifier::operator()(const Image& raw) const {
  Image rectified = raw;
  cv::Mat target(raw.height, raw.width, CV_8UC(raw.channels), rectified.pixels.data());
  cv::remap(as_matrix(raw), target, tables_->pixels, tables_->fractions, cv::INTER_LINEAR,
            cv::BORDER_REPLICATE);
  return rectified;
}

std::vector<std::uint16_t> Rectifier::operator()(std::vector<std::uint16_t> depths) const {
  const cv::Size size = tables_->pixels.size();
  std::vector<std::uint16_t> rectified(depths.size());
  cv::Mat target(size, CV_16U, rectified.data());
  cv::remap(cv::Mat(size, CV_16U, depths.data()), target, tables_->pixels, tables_->fractions,
            cv::INTER_NEAREST, cv::BORDER_CONSTANT);
  return rectified;
}

Image turned_back(const Image& image, const StereoCamera& camera, Vec3 turn) {
  const cv::Matx33d intrinsics(camera.fx, 0, camera.cx, 0, camera.fy, camera.cy, 0, 0, 1);
  cv::Matx33d undoing;
  cv::Rodrigues(cv::Vec3d(turn.y, turn.z, -turn.x), undoing);  // In the optical frame
  Image turned = image;
  cv::Mat target(image.height, image.width, CV_8UC(image.channels), turned.pixels.data());
  cv::warpPerspective(as_matrix(image), target, intrinsics * undoing * intrinsics.inv(),
                      target.size(), cv::INTER_LINEAR | cv::WARP_INVERSE_MAP, cv::BORDER_REPLICATE);
  return turned;
}

}  // namespace retrace::vision
