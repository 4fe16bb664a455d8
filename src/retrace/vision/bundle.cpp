#include "retrace/vision/bundle.hpp"

#include <Eigen/Cholesky>

#include <algorithm>
#include <map>

#include "retrace/core/pose3_eigen.hpp"

namespace retrace::vision {
namespace {

constexpr int kBundleSteps = 5;
/// A disparity is measured between two images of one moment, and so more finely than a place.
constexpr double kDisparityWeight = 3;
/// The errors' own spread sets the scale of the robust kernel, and this is for the first step,
/// pixels.
constexpr double kFirstSpread = 0.5;
constexpr double kLeastSpread = 0.02;
/// A keyframe that shares few points stays near where matching put it, m and rad.
constexpr double kPoseSigma = 0.02;
/// And a window that has hardly moved says that the yaw is as believed, rad.
constexpr double kYawSigma = 0.0005;

/// Gauss-Newton, with the points eliminated by their Schur complement. The unknowns that remain are
/// six for each keyframe, and last the yaw.
class Bundle {
 public:
  Bundle(std::deque<WindowFrame>& window, const StereoCamera& camera, double yaw)
      : window_(window), camera_(camera), yaw_(yaw), yaw_index_(6 * std::ssize(window)) {
    std::map<std::size_t, BundlePoint> by_track;
    for (int k = 0; k < std::ssize(window); ++k) {
      anchors_.push_back(window[k].T_odom_camera);
      for (const TrackPoint& seen : window[k].points)
        by_track[seen.track].sights.push_back({.keyframe = k, .pixel = seen.pixel});
    }
    for (auto& [track, point] : by_track) {
      if (point.sights.size() < 2) continue;
      const Point3f last = point.sights.back().pixel;
      point.place = {(camera.cx - last.x) / camera.fx, (camera.cy - last.y) / camera.fy,
                     last.z / (camera.fx * camera.baseline)};
      points_.push_back(std::move(point));
    }
  }

  /// After a step.
  double best_yaw() const {
    return yaw_ - information_.selfadjointView<Eigen::Lower>().ldlt().solve(gradient_)[yaw_index_];
  }

  void improve() {
    information_ = Eigen::MatrixXd::Zero(yaw_index_ + 1, yaw_index_ + 1);
    gradient_ = Eigen::VectorXd::Zero(yaw_index_ + 1);
    add_priors();
    T_camera_anchor_.clear();
    for (const WindowFrame& keyframe : window_) {
      for (const Pose3& anchor : anchors_)
        T_camera_anchor_.push_back(to_eigen(keyframe.T_odom_camera.inverse() * anchor));
    }
    misses_.clear();
    for (BundlePoint& point : points_) eliminate(point);
    const Eigen::MatrixXd of_poses = information_.topLeftCorner(yaw_index_, yaw_index_);
    const Eigen::VectorXd change =
        -of_poses.selfadjointView<Eigen::Lower>().ldlt().solve(gradient_.head(yaw_index_));
    if (misses_.empty() || !change.allFinite()) return;
    apply(change);
    const auto middle = misses_.begin() + std::ssize(misses_) / 2;
    std::ranges::nth_element(misses_, middle);
    spread_ = std::max(std::sqrt(*middle), kLeastSpread);
  }

 private:
  struct BundleSight {
    Eigen::Index keyframe = 0;
    Point3f pixel;
    Eigen::Matrix<double, 6, 3> with_point = Eigen::Matrix<double, 6, 3>::Zero();
  };
  /// It is kept as its direction and inverse depth from the last camera that saw it, which stays
  /// well conditioned however far away it is.
  struct BundlePoint {
    Eigen::Vector3d place = Eigen::Vector3d::Zero();
    std::vector<BundleSight> sights;
    Eigen::Matrix3d covariance = Eigen::Matrix3d::Zero();
    Eigen::Vector3d gradient = Eigen::Vector3d::Zero();
    Eigen::Vector3d with_yaw = Eigen::Vector3d::Zero();
  };

  void add_priors() {
    constexpr double kFixed = 1e14;
    for (Eigen::Index k = 0; k < std::ssize(window_); ++k) {
      const double weight = k == 0 ? kFixed : 1 / square(kPoseSigma);
      const auto [shift, turn] = log_se3(anchors_[k].inverse() * window_[k].T_odom_camera);
      information_.diagonal().segment<6>(6 * k).setConstant(weight);
      gradient_.segment<6>(6 * k) << weight * to_eigen(shift), weight * to_eigen(turn);
    }
    information_(yaw_index_, yaw_index_) = 1 / square(kYawSigma);
  }

  /// Returns what the sight adds to the point's own information.
  Eigen::Matrix3d add(BundlePoint& point, BundleSight& sight) {
    const Eigen::Isometry3d& pose =
        T_camera_anchor_[sight.keyframe * anchors_.size() + point.sights.back().keyframe];
    const double nearness = point.place.z();
    // The point in the camera's frame, times its inverse depth.
    const Eigen::Vector3d p = pose.linear() * Eigen::Vector3d(1, point.place.x(), point.place.y()) +
                              nearness * pose.translation();
    sight.with_point.setZero();
    if (p.x() < 0.05) return Eigen::Matrix3d::Zero();
    const double focal_baseline = camera_.fx * camera_.baseline;
    const double per_yaw =
        -camera_.fx * (1 + square((sight.pixel.x - sight.pixel.z - camera_.cx) / camera_.fx));
    const Eigen::Vector3d error(camera_.cx - camera_.fx * p.y() / p.x() - sight.pixel.x,
                                camera_.cy - camera_.fy * p.z() / p.x() - sight.pixel.y,
                                focal_baseline * nearness / p.x() - sight.pixel.z +
                                    per_yaw * (yaw_ - window_[sight.keyframe].yaw_taken_out));
    Eigen::Vector3d weights(1, 1, kDisparityWeight);
    misses_.push_back(error.cwiseAbs2().dot(weights));
    weights /= square(spread_) + misses_.back();

    Eigen::Matrix3d slope;
    slope << camera_.fx * p.y() / p.x(), -camera_.fx, 0, camera_.fy * p.z() / p.x(), 0, -camera_.fy,
        -focal_baseline * nearness / p.x(), 0, 0;
    slope /= p.x();
    Eigen::Matrix<double, 3, 6> by_pose;
    by_pose << -nearness, 0, 0, 0, -p.z(), p.y(), 0, -nearness, 0, p.z(), 0, -p.x(), 0, 0,
        -nearness, -p.y(), p.x(), 0;
    by_pose = slope * by_pose;
    Eigen::Matrix3d by_point;
    by_point << pose.linear().rightCols<2>(), pose.translation();
    by_point = slope * by_point;
    by_point(2, 2) += focal_baseline / p.x();

    const Eigen::Index at = 6 * sight.keyframe;
    const Eigen::Matrix<double, 6, 3> pose_weighed = by_pose.transpose() * weights.asDiagonal();
    const Eigen::Matrix3d point_weighed = by_point.transpose() * weights.asDiagonal();
    information_.block<6, 6>(at, at) += pose_weighed * by_pose;
    information_.block<1, 6>(yaw_index_, at) += per_yaw * pose_weighed.col(2).transpose();
    information_(yaw_index_, yaw_index_) += square(per_yaw) * weights.z();
    gradient_.segment<6>(at) += pose_weighed * error;
    gradient_[yaw_index_] += per_yaw * weights.z() * error.z();
    sight.with_point = pose_weighed * by_point;
    point.with_yaw += per_yaw * point_weighed.col(2);
    point.gradient += point_weighed * error;
    return point_weighed * by_point;
  }

  void eliminate(BundlePoint& point) {
    point.gradient.setZero();
    point.with_yaw.setZero();
    Eigen::Matrix3d own = 1e-6 * Eigen::Matrix3d::Identity();
    for (BundleSight& sight : point.sights) own += add(point, sight);
    point.covariance = own.inverse();
    for (const BundleSight& sight : point.sights) {
      const Eigen::Index at = 6 * sight.keyframe;
      const Eigen::Matrix<double, 6, 3> gain = sight.with_point * point.covariance;
      gradient_.segment<6>(at) -= gain * point.gradient;
      information_.block<1, 6>(yaw_index_, at) -= (gain * point.with_yaw).transpose();
      for (const BundleSight& other : point.sights) {
        if (other.keyframe > sight.keyframe) break;
        information_.block<6, 6>(at, 6 * other.keyframe) -= gain * other.with_point.transpose();
      }
    }
    const Eigen::Vector3d gain = point.covariance * point.with_yaw;
    gradient_[yaw_index_] -= gain.dot(point.gradient);
    information_(yaw_index_, yaw_index_) -= gain.dot(point.with_yaw);
  }

  void apply(const Eigen::VectorXd& change) {
    for (Eigen::Index k = 1; k < std::ssize(window_); ++k) {
      Pose3& pose = window_[k].T_odom_camera;
      pose = pose *
             exp_se3({to_vec3(change.segment<3>(6 * k)), to_vec3(change.segment<3>(6 * k + 3))});
    }
    for (BundlePoint& point : points_) {
      Eigen::Vector3d pull = point.gradient;
      for (const BundleSight& sight : point.sights)
        pull += sight.with_point.transpose() * change.segment<6>(6 * sight.keyframe);
      point.place -= point.covariance * pull;
    }
  }

  std::deque<WindowFrame>& window_;
  StereoCamera camera_;
  double yaw_;
  Eigen::Index yaw_index_;
  std::vector<Pose3> anchors_;  ///< The poses as they were at first
  std::vector<BundlePoint> points_;
  std::vector<Eigen::Isometry3d> T_camera_anchor_;  ///< Camera by camera
  Eigen::MatrixXd information_;                     ///< Its lower half
  Eigen::VectorXd gradient_;
  std::vector<double> misses_;  ///< Squared
  double spread_ = kFirstSpread;
};

}  // namespace

double adjust_bundle(std::deque<WindowFrame>& window, const StereoCamera& camera, double yaw) {
  Bundle bundle(window, camera, yaw);
  for (int step = 0; step < kBundleSteps; ++step) bundle.improve();
  return bundle.best_yaw();
}

}  // namespace retrace::vision
