#pragma once

#include <algorithm>
#include <span>

#include "retrace/core/lie.hpp"
#include "retrace/core/points.hpp"
#include "retrace/vision/imaging.hpp"

namespace retrace::vision {

/// The u, v and disparity of a point in the sensor's frame, which must be in front of it.
Point3f pixel_of(const StereoCamera& camera, Point3f point);
Point3f point_of(const StereoCamera& camera, Point3f pixel);

/// The features of one pair, indexed by where they are in the image.
class StereoFrame {
 public:
  StereoFrame(const StereoPair& pair, const Pose3& T_robot_sensor, std::vector<Feature> features);

  const std::vector<Feature>& features() const { return features_; }
  const StereoCamera& camera() const { return camera_; }
  const Pose3& T_robot_sensor() const { return T_robot_sensor_; }
  /// That of its lasting features; zero where it has none.
  float lasting_sigma() const { return lasting_sigma_; }
  /// In square pixels.
  float area() const { return static_cast<float>(columns_ * rows_ * kTile * kTile); }

  /// In the robot's frame.
  Landmark landmark_of(const Feature& feature) const;
  /// Those of some features, in an order of which any beginning covers the whole image and each
  /// channel. Within one part of the image they keep the order given.
  std::vector<Landmark> spread_landmarks(std::span<const int> chosen) const;

  /// Calls `visit(index)` for each feature within `radius` pixels of (u, v), each way.
  template <typename Visit>
  void for_each_near(float u, float v, float radius, const Visit& visit) const {
    const auto tile = [](float pixel, int tiles) {
      return static_cast<int>(std::clamp(pixel / kTile, 0.0F, static_cast<float>(tiles - 1)));
    };
    for (int row = tile(v - radius, rows_); row <= tile(v + radius, rows_); ++row) {
      const int end = starts_[row * columns_ + tile(u + radius, columns_) + 1];
      for (int k = starts_[row * columns_ + tile(u - radius, columns_)]; k < end; ++k) {
        const int i = by_tile_[k];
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
  std::vector<Feature> features_;
  float lasting_sigma_ = 0;
  std::vector<int> by_tile_;
  std::vector<int> starts_;  ///< Of each tile, in `by_tile_`
};

}  // namespace retrace::vision
