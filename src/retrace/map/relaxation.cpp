#include <Eigen/Cholesky>
#include <ceres/autodiff_cost_function.h>
#include <ceres/manifold.h>
#include <ceres/problem.h>
#include <ceres/solver.h>

#include "retrace/core/pose3_eigen.hpp"
#include "retrace/map/layout.hpp"

namespace retrace::map {
namespace {

using EdgeMatrix = Eigen::Matrix<double, 6, 6, Eigen::RowMajor>;

/// How far two poses are from agreeing with the edge between them, in standard deviations.
class EdgeError {
 public:
  explicit EdgeError(const UncertainPose& T_from_to)
      : position_(to_eigen(T_from_to.mean.position)), rotation_(to_eigen(T_from_to.mean.rotation)) {
    // A planar laser states no doubt at all about height and tilt.
    constexpr double kLeastVariance = 1e-8;
    const EdgeMatrix covariance = Eigen::Map<const EdgeMatrix>(T_from_to.covariance.data()) +
                                  kLeastVariance * EdgeMatrix::Identity();
    whitening_ = covariance.llt().matrixL().solve(EdgeMatrix::Identity());
  }

  template <typename T>
  bool operator()(const T* from_position, const T* from_rotation, const T* to_position,
                  const T* to_rotation, T* residuals) const {
    using Vector = Eigen::Matrix<T, 3, 1>;
    const Eigen::Quaternion<T> unturn = Eigen::Quaternion<T>(from_rotation).conjugate();
    const Eigen::Quaternion<T> unmeasure = rotation_.conjugate().cast<T>();
    const Vector shift =
        unmeasure * (unturn * (Vector(to_position) - Vector(from_position)) - position_.cast<T>());
    const Eigen::Quaternion<T> turn = unmeasure * unturn * Eigen::Quaternion<T>(to_rotation);
    const T twice(turn.w() < T(0) ? -2 : 2);
    for (int row = 0; row < 6; ++row) {
      residuals[row] = T(0);
      for (int axis = 0; axis < 3; ++axis) {
        residuals[row] += whitening_(row, axis) * shift[axis] +
                          whitening_(row, axis + 3) * twice * turn.vec()[axis];
      }
    }
    return true;
  }

 private:
  Eigen::Vector3d position_;
  Eigen::Quaterniond rotation_;
  EdgeMatrix whitening_;
};

}  // namespace

Layout relaxed_layout(const PoseGraph& graph) {
  Layout layout = taught_layout(graph);
  const bool has_loop = graph.edges().size() >= layout.size() && !layout.empty();
  if (!has_loop) return layout;

  std::vector<Eigen::Vector3d> positions;
  std::vector<Eigen::Quaterniond> rotations;
  for (const Pose3& pose : layout) {
    positions.push_back(to_eigen(pose.position));
    rotations.push_back(to_eigen(pose.rotation));
  }
  ceres::EigenQuaternionManifold unit_length;
  ceres::Problem::Options ownership;
  ownership.manifold_ownership = ceres::DO_NOT_TAKE_OWNERSHIP;
  ceres::Problem problem(ownership);
  for (std::size_t i = 0; i < layout.size(); ++i) {
    problem.AddParameterBlock(positions[i].data(), 3);
    problem.AddParameterBlock(rotations[i].coeffs().data(), 4, &unit_length);
  }
  for (const Edge& edge : graph.edges()) {
    problem.AddResidualBlock(
        new ceres::AutoDiffCostFunction<EdgeError, 6, 3, 4, 3, 4>(new EdgeError(edge.T_from_to)),
        nullptr, positions[edge.from].data(), rotations[edge.from].coeffs().data(),
        positions[edge.to].data(), rotations[edge.to].coeffs().data());
  }
  problem.SetParameterBlockConstant(positions.front().data());
  problem.SetParameterBlockConstant(rotations.front().coeffs().data());

  ceres::Solver::Options options;
  options.linear_solver_type = ceres::SPARSE_NORMAL_CHOLESKY;
  options.logging_type = ceres::SILENT;
  // A long chain bends so easily that any damping would stall it.
  options.initial_trust_region_radius = options.max_trust_region_radius;
  options.use_nonmonotonic_steps = true;
  options.function_tolerance = 1e-4;
  ceres::Solver::Summary summary;
  ceres::Solve(options, &problem, &summary);
  if (!summary.IsSolutionUsable()) return layout;
  for (std::size_t i = 0; i < layout.size(); ++i) {
    layout[i] = {to_vec3(positions[i]), to_quaternion(rotations[i])};
  }
  return layout;
}

}  // namespace retrace::map
