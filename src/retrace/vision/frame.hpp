#pragma once

#include <algorithm>
#include <span>

#include "retrace/core/lie.hpp"
#include "retrace/core/points.hpp"
#include "retrace/vision/imaging.hpp"

namespace retrace::vision {

/// One sigma of a feature's place in the image and of its disparity, in pixels.
inline constexpr float kPixelSigma = 0.8F;
inline constexpr float kDisparitySigma = 0.3F;

/// The features of one pair, indexed by where they are in the image.
class StereoFrame {
 public:
  StereoFrame(const StereoPair& pair, const Pose3& T_robot_sensor, std::vector<Feature> features);

  const std::vector<Feature>& features() const { return features_; }
  const StereoCamera& camera() const { return camera_; }
  const Pose3& T_robot_sensor() const { return T_robot_sensor_; }

  /// In the robot's frame.
  Landmark landmark_of(const Feature& feature) const;
  /// The u, v and disparity of a point in the sensor's frame, which must be in front of it.
  Point3f project(Point3f point) const;

  /// Calls `visit(index)` for each feature within `radius` pixels of (u, v), each way.
  template <typename Visit>
  void for_each_near(float u, float v, float radius, const Visit& visit) const {
    const auto tile = [](float pixel, int tiles) {
      return static_cast<int>(std::clamp(pixel / kTile, 0.0F, static_cast<float>(tiles - 1)));
    };
    for (int row = tile(v - radius, rows_); row <= tile(v + radius, rows_); ++row) {
      const int end = starts_[row * columns_ + tile(u + radius, columns_) + 1];
      for (int i = starts_[row * columns_ + tile(u - radius, columns_)]; i < end; ++i) {
        if (std::abs(features_[i].u - u) <= radius && std::abs(features_[i].v - v) <= radius)
          visit(i);
      }
    }
  }

 private:
  static constexpr int kTile = 16;

  StereoCamera camera_;
  Pose3 T_robot_sensor_;
  int columns_;
  int rows_;
  std::vector<Feature> features_;  ///< Tile by tile
  std::vector<int> starts_;
};

}  // namespace retrace::vision
