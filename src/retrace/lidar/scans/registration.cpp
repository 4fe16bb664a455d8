#include "retrace/lidar/scans/registration.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

#include "retrace/core/pose3_eigen.hpp"

namespace retrace::lidar {
namespace {

using Vector6 = Eigen::Matrix<double, 6, 1>;
using Matrix6 = Eigen::Matrix<double, 6, 6>;

constexpr int kMostIterations = 30;
/// The kernel's last width and the noise of a match, in voxels.
constexpr double kFinestKernel = 0.3;
constexpr double kMatchNoise = 0.1;
/// Neighbouring matches share their errors, so they are worth this many times less than they seem.
constexpr double kOverconfidence = 9;
/// A bush's normals are haphazard, but many of them together do say where the bush is.
constexpr double kTrustInFoliage = 0.25;
/// However sure the prior is, the robot may have been pushed or have rocked by this much.
constexpr Twist kLeastPriorSigmas{.linear = {0.02, 0.02, 0.02}, .angular = {0.01, 0.01, 0.01}};

/// One sample's distance from a plane of the map.
struct Constraint {
  Vector6 jacobian;  ///< By a twist of the robot whose rotation is scaled to metres
  double residual = 0;
  double weight = 0;
  double trust = 0;  ///< The kernel's value, lessened where the normal says little
  double time = 0;
  std::size_t sample = 0;
};

/// Gauss-Newton's system for the pose.
struct PoseSystem {
  Matrix6 hessian = Matrix6::Zero();
  Vector6 gradient = Vector6::Zero();
};

Matrix6 inverted(const Matrix6& matrix) { return matrix.ldlt().solve(Matrix6::Identity()); }

class Registrar {
 public:
  Registrar(std::span<const ScanSample> samples, SurfaceMap& map, const RegistrationPrior& prior)
      : samples_(samples),
        map_(map),
        prior_(prior),
        pose_(prior.T_map_robot.mean),
        points_(samples.size()),
        matches_(samples.size(), -1) {
    double sum = 0;
    for (const ScanSample& sample : samples) sum += norm(sample.position);
    lever_ = std::max(1.0, sum / std::max(1.0, static_cast<double>(samples.size())));
    scale_ << 1, 1, 1, lever_, lever_, lever_;
    prior_covariance_ = scaled(prior.T_map_robot.covariance);
    prior_information_ = prior.distrust * inverted(prior_covariance_ +
                                                   scaled(diagonal_covariance(kLeastPriorSigmas)));
    constraints_.reserve(2 * samples.size());
  }

  Registration run() {
    const double cell = map_.cell();
    const double finest = kFinestKernel * cell;
    const double doubt = std::sqrt(prior_covariance_.diagonal().maxCoeff());
    double kernel = std::clamp(1.5 * doubt, 2 * finest, (map_.planar() ? 5 : 2) * cell);
    double moved = cell;
    for (int iteration = 0; iteration < kMostIterations; ++iteration) {
      place_points();
      if (moved > 0.15 * cell) {
        associate(static_cast<int>(std::ceil(1.5 * kernel / cell)));
        moved = 0;
      }
      linearize(kernel);
      const double step = solve();
      moved += step;
      if (kernel == finest && step < 0.005 * cell) break;
      // Narrowing while the pose still travels would leave behind the points that pull it.
      if (step < 0.2 * kernel) kernel = std::max(finest, kernel / 2);
    }
    return result();
  }

 private:
  Matrix6 scaled(const Covariance& covariance) const {
    return Matrix6(covariance.data()).cwiseProduct(scale_ * scale_.transpose());
  }

  Twist velocity() const {
    return {prior_.velocity.linear, to_vec3(to_eigen(prior_.velocity.angular) + spin_ / lever_)};
  }

  void place_points() {
    const Deskew correct(velocity());
    for (std::size_t i = 0; i < samples_.size(); ++i) {
      points_[i] = correct(samples_[i].position, samples_[i].time);
    }
  }

  void associate(int radius) {
    const PointTransform to_map(pose_);
    for (std::size_t i = 0; i < points_.size(); ++i) {
      matches_[i] = map_.grid().nearest(to_map(points_[i]), radius);
    }
  }

  void linearize(double kernel) {
    const PointTransform to_map(pose_);
    const PointTransform turn_back(Pose3{.rotation = pose_.inverse().rotation});
    const double noise = square(std::max(kMatchNoise * map_.cell(), 0.02));
    constraints_.clear();
    for (std::size_t i = 0; i < points_.size(); ++i) {
      if (matches_[i] < 0) continue;
      const Surfel& surfel = map_.surfel(matches_[i]);
      const Point3f gap = to_map(points_[i]) - surfel.centre;
      const double rough_trust = samples_[i].upright && !map_.planar() ? kTrustInFoliage : 0;
      const auto constrain = [&](Point3f normal, double miss) {
        const Point3f n = turn_back(normal);
        const Point3f arm = static_cast<float>(1 / lever_) * cross(points_[i], n);
        const double trust = square(square(kernel) / (square(kernel) + square(miss)));
        constraints_.push_back({.jacobian = {n.x, n.y, n.z, arm.x, arm.y, arm.z},
                                .residual = dot(normal, gap),
                                .weight = trust / (noise + surfel.variance),
                                .trust = surfel.shape == Shape::rough ? rough_trust * trust : trust,
                                .time = samples_[i].time,
                                .sample = i});
      };
      if (surfel.shape == Shape::post) {
        constrain({.x = 1}, norm(from_above(gap)));
        constrain({.y = 1}, norm(from_above(gap)));
      } else if (surfel.shape != Shape::none) {
        constrain(surfel.normal, dot(surfel.normal, gap));
        if (surfel.is_stub) {
          constrain({-surfel.normal.y, surfel.normal.x, 0}, norm(from_above(gap)));
          constraints_.back().weight *=
              (noise + surfel.variance) / (noise + square(map_.cell()) / 2);
        }
      }
    }
  }

  /// How far a planar sample moves along a direction of the pose. A turn about a nearby corner
  /// moves its walls little, but squarely.
  double squared_travel(const Constraint& row, const Vector6& direction) const {
    constexpr double kLeast = 0.05;
    const Vec2 travel = Vec2{direction[0], direction[1]} +
                        (direction[5] / lever_) * left_of(from_above(points_[row.sample]));
    return std::max(dot(travel, travel), kLeast);
  }

  /// Noisy normals lend a little false information to every direction, so an eigenvalue alone
  /// cannot tell a corridor. A direction counts as fixed where some surfaces truly face it, or
  /// where all of them lean towards it more than noise does, as hills do.
  Matrix6 fixed_directions(const Matrix6& hessian) {
    const Matrix6 axes = Eigen::SelfAdjointEigenSolver<Matrix6>(hessian).eigenvectors();
    const bool planar = map_.planar();
    Vector6 facing = Vector6::Zero();
    Vector6 leaning = Vector6::Zero();
    double total = 0;
    const double enough_facing = planar ? 1.5 : 6;
    for (const Constraint& row : constraints_) {
      Vector6 shares = (axes.transpose() * row.jacobian).cwiseAbs2();
      if (!planar) shares /= row.jacobian.squaredNorm();
      for (int k = 0; k < 6; ++k) {
        if (planar) shares[k] /= squared_travel(row, axes.col(k));
        facing[k] += shares[k] > square(planar ? 0.55 : 0.4) ? row.trust : 0;
      }
      leaning += row.trust * shares;
      total += row.trust;
      if (!planar && facing.minCoeff() >= enough_facing) break;
    }
    Matrix6 projection = Matrix6::Zero();
    weak_directions_ = planar ? 3 : 6;
    for (int k = 0; k < 6; ++k) {
      const bool faced = facing[k] >= enough_facing;
      if (!faced && leaning[k] <= 1 + total * square(planar ? 0.26 : 0.08)) continue;
      projection += axes.col(k) * axes.col(k).transpose();
      --weak_directions_;
    }
    return projection;
  }

  /// Takes one step, and returns roughly how far it moved the points.
  double solve() {
    PoseSystem system;
    for (const Constraint& row : constraints_) {
      const Vector6 weighted = row.weight * row.jacobian;
      system.hessian.noalias() += weighted * row.jacobian.transpose();
      system.gradient += row.residual * weighted;
    }
    const Matrix6 fixed = fixed_directions(system.hessian);
    const SpinSystem spin = eliminate_spin(system);
    information_ = fixed * system.hessian * fixed;

    const auto [v, w] = log_se3(prior_.T_map_robot.mean.inverse() * pose_);
    const Vector6 from_prior = Vector6{v.x, v.y, v.z, w.x, w.y, w.z}.cwiseProduct(scale_);
    const Matrix6 spread = inverted(information_ + prior_information_);
    const Vector6 step = -spread * (fixed * system.gradient + prior_information_ * from_prior);
    pose_ = pose_ * exp_se3({to_vec3(step.head<3>()), to_vec3(step.tail<3>() / lever_)});
    if (map_.planar()) pose_ = Pose3::from_planar(pose_.planar());
    spin_ -= spin.offset + spin.by_pose * step;
    const Vector6 by_pose = spin.by_pose.row(2).transpose();
    yaw_spin_variance_ = spin.yaw_variance + by_pose.dot(spread * by_pose);
    return step.norm();
  }

  /// The change of spin that goes with a step of the pose is `-(offset + by_pose * step)`.
  struct SpinSystem {
    Eigen::Vector3d offset = Eigen::Vector3d::Zero();
    Eigen::Matrix<double, 3, 6> by_pose = Eigen::Matrix<double, 3, 6>::Zero();
    double yaw_variance = 0;  ///< Were the pose known
  };

  /// Takes the three unknowns of the angular velocity out by their Schur complement.
  SpinSystem eliminate_spin(PoseSystem& system) const {
    if (prior_.angular_velocity_sigma == 0) return {};
    const double prior_weight = kOverconfidence / square(lever_ * prior_.angular_velocity_sigma);
    Eigen::Matrix3d hessian = prior_weight * Eigen::Matrix3d::Identity();
    Eigen::Vector3d gradient = prior_weight * spin_;
    Eigen::Matrix<double, 3, 6> coupling = Eigen::Matrix<double, 3, 6>::Zero();
    for (const Constraint& row : constraints_) {
      const Eigen::Vector3d jacobian = row.time * row.jacobian.tail<3>();
      const Eigen::Vector3d weighted = row.weight * jacobian;
      hessian.noalias() += weighted * jacobian.transpose();
      coupling.noalias() += weighted * row.jacobian.transpose();
      gradient += row.residual * weighted;
    }
    const Eigen::Matrix3d covariance = hessian.inverse();
    SpinSystem spin{covariance * gradient, covariance * coupling, covariance(2, 2)};
    system.hessian -= coupling.transpose() * spin.by_pose;
    system.gradient -= coupling.transpose() * spin.offset;
    return spin;
  }

  /// Errors are shared by the matches on one side of the robot, so each sector's pull on the pose
  /// counts as one draw. A direction that only one sector fixes shows no such pull, and is left
  /// with the scatter of single matches.
  Matrix6 likely_error() const {
    constexpr int kSectors = 12;
    std::array<Vector6, kSectors + 1> pulls;
    pulls.fill(Vector6::Zero());
    double misfit = 0;
    for (const Constraint& row : constraints_) {
      const double turns = quick_bearing(points_[row.sample]) / (2 * kPi) + 0.5;
      pulls[static_cast<std::size_t>(std::abs(turns) * kSectors)] +=
          row.weight * row.residual * row.jacobian;
      misfit += row.weight * square(row.residual) / static_cast<double>(constraints_.size());
    }
    Matrix6 scatter = misfit * information_;
    for (const Vector6& pull : pulls) scatter.noalias() += pull * pull.transpose();
    const Matrix6 spread = inverted(information_ + prior_information_);
    return spread * scatter * spread;
  }

  double blur() const {
    double squares = 0;
    double count = 0;
    for (const Constraint& row : constraints_) {
      if (std::abs(row.residual) > map_.cell()) continue;
      squares += square(row.residual);
      ++count;
    }
    return std::sqrt(squares / std::max(count, 1.0));
  }

  Registration result() {
    std::vector<ScanSample> deskewed(samples_.begin(), samples_.end());
    for (std::size_t i = 0; i < deskewed.size(); ++i) deskewed[i].position = points_[i];
    Registration registration{.T_map_robot = {.mean = pose_},
                              .velocity = velocity(),
                              .fit = fit_of(deskewed, map_, pose_),
                              .weak_directions = std::max(weak_directions_, 0),
                              .blur = blur()};
    if (const double sigma = lever_ * prior_.angular_velocity_sigma; sigma > 0)
      registration.spin_gain =
          std::clamp(1 - kOverconfidence * yaw_spin_variance_ / square(sigma), 0.0, 1.0);
    const Matrix6 prior_information = inverted(prior_covariance_ + 1e-10 * Matrix6::Identity());
    Matrix6::Map(registration.T_map_robot.covariance.data()) =
        inverted(information_ / kOverconfidence + prior_information)
            .cwiseQuotient(scale_ * scale_.transpose());
    registration.likely_error = registration.T_map_robot.covariance;
    if (registration.weak_directions == 0) {
      Matrix6::Map(registration.likely_error.data()) =
          likely_error().cwiseQuotient(scale_ * scale_.transpose());
    }
    return registration;
  }

  std::span<const ScanSample> samples_;
  SurfaceMap& map_;
  const RegistrationPrior& prior_;
  double lever_ = 1;  ///< The mean range, which turns radians into metres
  Vector6 scale_;
  Matrix6 prior_covariance_;
  Matrix6 prior_information_;

  Pose3 pose_;
  Eigen::Vector3d spin_ = Eigen::Vector3d::Zero();  ///< Added to the angular velocity, scaled
  std::vector<Point3f> points_;
  std::vector<int> matches_;
  std::vector<Constraint> constraints_;
  Matrix6 information_ = Matrix6::Zero();
  int weak_directions_ = 0;
  double yaw_spin_variance_ = 0;
};

}  // namespace

bool lies_on(SurfaceMap& map, Point3f point, double slack) {
  const double cell = map.cell();
  const int voxel = map.grid().nearest(point, slack > cell / 2 ? 2 : 1);
  if (voxel < 0) return false;
  const double distance = norm(point - map.grid().voxels()[voxel].mean) - slack;
  const Surfel& surfel = map.surfel(voxel);
  if (surfel.shape != Shape::flat) return distance < cell;
  return distance < 2 * cell &&
         std::abs(dot(surfel.normal, point - surfel.centre)) < 0.6 * cell + slack;
}

double fit_of(std::span<const ScanSample> samples, SurfaceMap& map, const Pose3& T_map_robot) {
  constexpr int kEnoughUpright = 30;
  const auto stands = [](const ScanSample& sample) { return sample.upright; };
  const bool judge_all = std::count_if(samples.begin(), samples.end(), stands) < kEnoughUpright;
  const PointTransform to_map(T_map_robot);
  double judged = 0;
  double matched = 0;
  for (const ScanSample& sample : samples) {
    if (!judge_all && !sample.upright) continue;
    ++judged;
    if (lies_on(map, to_map(sample.position))) ++matched;
  }
  return matched / std::max(judged, 1.0);
}

Registration register_scan(std::span<const ScanSample> samples, SurfaceMap& map,
                           const RegistrationPrior& prior) {
  return Registrar(samples, map, prior).run();
}

}  // namespace retrace::lidar
