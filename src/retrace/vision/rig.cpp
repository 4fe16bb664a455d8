#include "retrace/vision/rig.hpp"

#include <Eigen/Cholesky>

#include <algorithm>

#include "retrace/core/points.hpp"
#include "retrace/core/pose3_eigen.hpp"
#include "retrace/vision/depth_image.hpp"
#include "retrace/vision/frame.hpp"
#include "retrace/vision/patch.hpp"

namespace retrace::vision {
namespace {

constexpr std::size_t kProbesKept = 80;
constexpr std::size_t kProbesPerPair = 8;
constexpr int kRowsSought = 8;
/// Resampling an image costs time and sharpness, so less than this is left in it, pixels.
constexpr double kHarmlessShift = 0.2;

/// How far a point of the right image drops for each radian of that camera's turn.
Eigen::Vector3d drop_per_turn(Vec2 direction) {
  return {-direction.x, -1 - square(direction.y), direction.x * direction.y};
}

}  // namespace

float TruedPair::true_disparity(float u, float disparity) const {
  const StereoCamera& camera = images.camera;
  const double lost = right_shift.y + right_shift.x * (u - disparity - camera.cx) / camera.fx;
  return static_cast<float>(disparity / std::max(1 - lost / camera.baseline, 0.1));
}

std::vector<Feature> TruedPair::with_true_disparities(std::vector<Feature> features) const {
  for (Feature& feature : features)
    feature.disparity = true_disparity(feature.u, feature.disparity);
  return features;
}

std::vector<Point3f> TruedPair::dense_points(double range) const {
  std::vector<Point3f> points = vision::dense_points(images, range);
  if (images.right_delay == 0) return points;
  for (Point3f& point : points) {
    const Point3f pixel = pixel_of(images.camera, point);
    point = (pixel.z / true_disparity(pixel.x, pixel.z)) * point;
  }
  return points;
}

TruedPair Rig::trued(const StereoPair& pair, const Twist& velocity) {
  StereoPair result = pair;
  if (pair.has_depth()) {
    if (pair.camera.baseline == 0) result.camera.baseline = kDepthCameraBaseline;
    result.right_delay = 0;
    return {std::move(result), {}};
  }
  const double focal = pair.camera.fx;
  const Twist between = pair.right_delay * velocity;
  const auto take_out = [&] {
    const Eigen::Vector3d turn = to_eigen(taken_out_) + to_eigen(between.angular);
    if (focal * turn.norm() > kHarmlessShift / 4)
      result.right = turned_back(pair.right, pair.camera, to_vec3(turn));
  };
  take_out();
  probe(result, between.linear);
  fit(focal);
  if (focal * (to_eigen(turn_) - to_eigen(taken_out_)).norm() > kHarmlessShift) {
    taken_out_ = turn_;
    result.right = pair.right;
    take_out();
  }
  return {std::move(result), between.linear};
}

void Rig::note_yaw(double yaw) {
  constexpr double kShareOfNewest = 0.3;
  // The small flaws of real lenses pass for a yaw too, so up to here the calibration stands, rad.
  constexpr double kLeastKnock = 0.001;
  constexpr double kGreatestKnock = 0.05;
  if (!(std::abs(yaw) < kGreatestKnock)) return;
  mean_yaw_ += kShareOfNewest * (yaw - mean_yaw_);
  turn_.z = std::abs(mean_yaw_) > kLeastKnock ? mean_yaw_ : 0;
}

void Rig::probe(const StereoPair& pair, Vec3 right_shift) {
  constexpr int kMargin = 2 * kRowsSought;
  const StereoPair grey{pair.camera, grey_image(pair.left), grey_image(pair.right)};
  // At first, and after a fault, the answer is wanted at once.
  const bool is_urgent = probes_.size() < kProbesKept || !agree_;
  const std::size_t wanted = is_urgent ? kProbesKept : kProbesPerPair;
  std::vector<Vec2> pixels;
  std::vector<Patch> patches;
  for (std::size_t tries = 0; tries < 3 * wanted && pixels.size() < wanted; ++tries) {
    const Point3f pixel =
        to_point({std::floor(random_.uniform(kMargin, grey.left.width - kMargin)),
                  std::floor(random_.uniform(kMargin, grey.left.height - kMargin))});
    const std::optional<Patch> patch = Patch::cut(grey.left, pixel.x, pixel.y);
    if (!patch) continue;
    pixels.push_back(from_above(pixel));
    patches.push_back(*patch);
  }
  const std::vector<Vec2> rough = seek_across_rows(grey, pixels, kRowsSought);
  const StereoCamera& camera = pair.camera;
  for (std::size_t i = 0; i < pixels.size(); ++i) {
    const std::optional<Warp> found = patches[i].find_across(
        grey.right, {static_cast<float>(rough[i].x), static_cast<float>(rough[i].y)});
    probes_.emplace_back();
    if (!found) continue;
    const Vec2 direction{(found->u - camera.cx) / camera.fx, (found->v - camera.cy) / camera.fy};
    const double nearness = (pixels[i].x - found->u) / (camera.fx * camera.baseline);
    const double from_driving = nearness * (right_shift.z + right_shift.x * direction.y);
    probes_.back() = RowError{direction, (found->v - pixels[i].y) / camera.fy - from_driving +
                                             drop_per_turn(direction).dot(to_eigen(taken_out_))};
  }
  while (probes_.size() > kProbesKept) probes_.pop_front();
}

void Rig::fit(double focal) {
  constexpr double kAgreement = 0.5;
  // Some point of the right image is always like the left's, and now and then on its row.
  constexpr std::ptrdiff_t kFewestAgreeing = 7;
  std::vector<RowError> errors;
  for (const std::optional<RowError>& error : probes_) {
    if (error) errors.push_back(*error);
  }
  const auto agreeing_with = [&](const Eigen::Vector3d& turn) {
    return std::ranges::count_if(errors, [&](const RowError& error) {
      return focal * std::abs(error.drop - drop_per_turn(error.direction).dot(turn)) < kAgreement;
    });
  };
  if (errors.size() >= kProbesKept / 4) {
    const auto pitch_of = [](const RowError& error) {
      return error.drop / drop_per_turn(error.direction).y();
    };
    const auto middle = errors.begin() + std::ssize(errors) / 2;
    std::ranges::nth_element(errors, middle, {}, pitch_of);
    Eigen::Vector3d turn(turn_.x, pitch_of(*middle), turn_.z);
    for (const double tolerance : {4.0, 2.0, 1.0, kAgreement, kAgreement}) {
      Eigen::Matrix2d information = 0.01 * Eigen::Matrix2d::Identity();
      Eigen::Vector2d pull = Eigen::Vector2d::Zero();
      for (const RowError& error : errors) {
        const Eigen::Vector3d slope = drop_per_turn(error.direction);
        const double miss = error.drop - slope.dot(turn);
        const double weight = 1 / (1 + square(focal * miss / tolerance));
        information += weight * slope.head<2>() * slope.head<2>().transpose();
        pull += weight * miss * slope.head<2>();
      }
      turn.head<2>() += information.ldlt().solve(pull);
    }
    if (2 * agreeing_with(turn) > std::ssize(errors)) turn_ = to_vec3(turn);
  }
  agree_ = probes_.size() < kProbesKept || agreeing_with(to_eigen(turn_)) >= kFewestAgreeing;
}

}  // namespace retrace::vision
