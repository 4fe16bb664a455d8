#include "retrace/vision/pose_solver.hpp"

#include <Eigen/Cholesky>

#include "retrace/core/pose3_eigen.hpp"
#include "retrace/core/random.hpp"

namespace retrace::vision {
namespace {

using Vector6 = Eigen::Matrix<double, 6, 1>;
using Matrix6 = Eigen::Matrix<double, 6, 6, Eigen::RowMajor>;
using PointJacobian = Eigen::Matrix<double, 3, 6>;

/// Squared, in standard deviations: three dimensions exceed it once in a hundred times.
constexpr double kInlierGate = 11.3;
constexpr int kMostDraws = 150;
/// As few as one lasting match in ten is right.
constexpr int kMostLastingDraws = 400;
/// The errors of neighbouring features are far from independent, so no more than this many count
/// towards the stated certainty.
constexpr double kIndependentMatches = 20;
/// As the sun moves, all the blobs of a picture shift together.
constexpr double kIndependentLastingMatches = 4;

/// How a point moves with the pose of the frame that it is given in.
PointJacobian lever_of(const Eigen::Vector3d& p) {
  PointJacobian jacobian;
  jacobian << 1, 0, 0, 0, p.z(), -p.y(), 0, 1, 0, -p.z(), 0, p.x(), 0, 0, 1, p.y(), -p.x(), 0;
  return jacobian;
}

class PoseProblem {
 public:
  PoseProblem(const StereoFrame& frame, const Matcher& matcher, const UncertainPose& prior)
      : camera_(frame.camera()),
        T_sensor_robot_(to_eigen(frame.T_robot_sensor().inverse())),
        prior_(prior.mean),
        prior_information_(
            (Eigen::Map<const Matrix6>(prior.covariance.data()) + 1e-10 * Matrix6::Identity())
                .ldlt()
                .solve(Matrix6::Identity())) {
    for (const LandmarkMatch& match : matcher.matches()) {
      const LandmarkView& view = matcher.views()[match.view];
      add(frame.features()[match.feature], view, view.landmarks[match.landmark]);
    }
  }

  std::size_t size() const { return sights_.size(); }

  std::vector<int> inliers_at(const Pose3& pose) const {
    const Eigen::Isometry3d T_robot_map = to_eigen(pose.inverse());
    std::vector<int> inliers;
    for (int i = 0; i < std::ssize(sights_); ++i) {
      const Eigen::Vector3d seen = T_sensor_robot_ * (T_robot_map * sights_[i].point);
      if (seen.x() > 0 && error_of(sights_[i], seen).squaredNorm() < kInlierGate)
        inliers.push_back(i);
    }
    return inliers;
  }

  /// Gauss-Newton on some of the matches.
  UncertainPose refine(Pose3 pose, std::span<const int> chosen, int steps, bool is_robust) const {
    const auto lasting = static_cast<double>(
        std::ranges::count_if(chosen, [&](int i) { return sights_[i].is_lasting; }));
    const double quick = static_cast<double>(chosen.size()) - lasting;
    const double quick_weight = kIndependentMatches / std::max(quick, kIndependentMatches);
    const double lasting_weight =
        kIndependentLastingMatches / std::max(lasting, kIndependentLastingMatches);
    Matrix6 information;
    for (int step = 0; step < steps; ++step) {
      const auto [shift, turn] = log_se3(prior_.inverse() * pose);
      information = prior_information_;
      Vector6 gradient = information * (Vector6() << to_eigen(shift), to_eigen(turn)).finished();
      const Eigen::Isometry3d T_robot_map = to_eigen(pose.inverse());
      for (const int i : chosen) {
        const Eigen::Vector3d in_robot = T_robot_map * sights_[i].point;
        const Eigen::Vector3d seen = T_sensor_robot_ * in_robot;
        if (seen.x() <= 0) continue;
        const Eigen::Vector3d error = error_of(sights_[i], seen);
        const PointJacobian jacobian =
            -sights_[i].whitening * slope_at(seen) * T_sensor_robot_.linear() * lever_of(in_robot);
        const double weight = sights_[i].is_lasting ? lasting_weight : quick_weight;
        const double trust = weight / (is_robust ? 1 + error.squaredNorm() / 3 : 1);
        information.noalias() += trust * jacobian.transpose() * jacobian;
        gradient.noalias() += trust * jacobian.transpose() * error;
      }
      const Vector6 change = -information.ldlt().solve(gradient);
      if (!change.allFinite()) break;
      pose = pose * exp_se3({to_vec3(change.head<3>()), to_vec3(change.tail<3>())});
      if (change.norm() < 1e-5) break;
    }
    UncertainPose result{.mean = pose};
    Eigen::Map<Matrix6>(result.covariance.data()) = information.ldlt().solve(Matrix6::Identity());
    return result;
  }

 private:
  struct Sight {
    Eigen::Vector3d point;
    Eigen::Vector3d pixel;
    Eigen::Matrix3d whitening;
    bool is_lasting = false;
  };

  void add(const Feature& feature, const LandmarkView& view, const Landmark& landmark) {
    const Eigen::Vector3d point(landmark.position.x, landmark.position.y, landmark.position.z);
    const Eigen::Vector3d ray = (point - to_eigen(view.viewpoint)).normalized();
    const PointJacobian lever = lever_of(point);
    const Eigen::Matrix3d doubt =
        square(landmark.sigma_across) * Eigen::Matrix3d::Identity() +
        square(landmark.sigma_along) * ray * ray.transpose() +
        lever * Eigen::Map<const Matrix6>(view.T_map_view.covariance.data()) * lever.transpose();
    const Eigen::Isometry3d T_sensor_view =
        T_sensor_robot_ * to_eigen(prior_.inverse() * view.T_map_view.mean);
    Eigen::Vector3d seen = T_sensor_view * point;
    seen.x() = std::max(seen.x(), 0.3);
    const Eigen::Matrix3d slope = slope_at(seen) * T_sensor_view.linear();
    Eigen::Matrix3d covariance = slope * doubt * slope.transpose();
    // A blob that has wandered over a slope has another depth.
    const double disparity_sigma = kDisparitySigma * feature.sigma / kPixelSigma;
    covariance.diagonal() +=
        Eigen::Vector3d(feature.sigma, feature.sigma, disparity_sigma).cwiseAbs2();
    sights_.push_back({.point = to_eigen(view.T_map_view.mean) * point,
                       .pixel = {feature.u, feature.v, feature.disparity},
                       .whitening = covariance.llt().matrixL().solve(Eigen::Matrix3d::Identity()),
                       .is_lasting = feature.look.channel == Channel::lasting});
  }

  Eigen::Vector3d error_of(const Sight& sight, const Eigen::Vector3d& seen) const {
    const Eigen::Vector3d pixel(camera_.cx - camera_.fx * seen.y() / seen.x(),
                                camera_.cy - camera_.fy * seen.z() / seen.x(),
                                camera_.fx * camera_.baseline / seen.x());
    return sight.whitening * (pixel - sight.pixel);
  }

  Eigen::Matrix3d slope_at(const Eigen::Vector3d& seen) const {
    const double x = seen.x();
    Eigen::Matrix3d slope;
    slope << camera_.fx * seen.y() / x, -camera_.fx, 0, camera_.fy * seen.z() / x, 0, -camera_.fy,
        -camera_.fx * camera_.baseline / x, 0, 0;
    return slope / x;
  }

  StereoCamera camera_;
  Eigen::Isometry3d T_sensor_robot_;
  Pose3 prior_;
  Matrix6 prior_information_;
  std::vector<Sight> sights_;
};

}  // namespace

PoseSolution solve_pose(const StereoFrame& frame, const Matcher& matcher,
                        const UncertainPose& prior) {
  const PoseProblem problem(frame, matcher, prior);
  if (problem.size() < 3) return {prior, {}};
  Pose3 best = prior.mean;
  std::vector<int> inliers = problem.inliers_at(best);
  Random random(problem.size());
  double chance_of_no_clean_draw = 1;
  // Two points and the prior make a rougher pose than three, but are far more often both right.
  const bool is_lasting = frame.lasting_sigma() > 0;
  std::vector<int> drawn(is_lasting ? 2 : 3);
  const int most_draws = is_lasting ? kMostLastingDraws : kMostDraws;
  for (int draw = 0; draw < most_draws && chance_of_no_clean_draw > 1e-3; ++draw) {
    for (int& index : drawn) index = static_cast<int>(random.bits() % problem.size());
    const Pose3 pose = problem.refine(prior.mean, drawn, 4, false).mean;
    if (std::vector<int> agreeing = problem.inliers_at(pose); agreeing.size() > inliers.size()) {
      inliers = std::move(agreeing);
      best = pose;
    }
    const double share = static_cast<double>(inliers.size()) / static_cast<double>(problem.size());
    chance_of_no_clean_draw = std::pow(1 - share * share * share, draw + 1);
  }
  PoseSolution solution{prior, {}};
  for (int round = 0; round < 2 && inliers.size() >= 3; ++round) {
    solution.T_map_robot = problem.refine(best, inliers, 6, true);
    best = solution.T_map_robot.mean;
    inliers = problem.inliers_at(best);
  }
  for (const int index : inliers) solution.inliers.push_back(matcher.matches()[index]);
  if (!is_lasting) return solution;
  for (const double decoy : kDecoys) {
    const double yaw = decoy * kAgreementRadius * frame.lasting_sigma() / frame.camera().fx;
    const Pose3 turned = best * frame.T_robot_sensor() * Pose3::from_planar({.yaw = yaw}) *
                         frame.T_robot_sensor().inverse();
    solution.beside += static_cast<double>(problem.inliers_at(turned).size()) / kDecoys.size();
  }
  return solution;
}

}  // namespace retrace::vision
