#include "retrace/vision/bundle.hpp"

#include <ceres/autodiff_cost_function.h>
#include <ceres/loss_function.h>
#include <ceres/problem.h>
#include <ceres/rotation.h>
#include <ceres/solver.h>

#include <numeric>

namespace retrace::vision {
namespace {

constexpr int kBundleSteps = 4;
constexpr double kBundleOutlierSigmas = 1.5;

/// A point is kept as its direction and inverse depth from the first camera that saw it, which
/// stays well conditioned however far away it is. A pose is a small correction to the known one.
struct Reprojection {
  StereoCamera camera;
  Feature feature;
  std::array<double, 4> rotation;  ///< From the point's camera to this one: w, x, y, z
  Vec3 shift;

  template <typename T>
  bool operator()(const T* correction, const T* point, T* residuals) const {
    const std::array<T, 3> direction{T(1), point[0], point[1]};
    const std::array<T, 4> turn{T(rotation[0]), T(rotation[1]), T(rotation[2]), T(rotation[3])};
    std::array<T, 3> p;
    ceres::UnitQuaternionRotatePoint(turn.data(), direction.data(), p.data());
    p = {p[0] + point[2] * shift.x, p[1] + point[2] * shift.y, p[2] + point[2] * shift.z};
    const T* w = correction + 3;
    const T x = p[0] + w[1] * p[2] - w[2] * p[1] + point[2] * correction[0];
    const T y = p[1] + w[2] * p[0] - w[0] * p[2] + point[2] * correction[1];
    const T z = p[2] + w[0] * p[1] - w[1] * p[0] + point[2] * correction[2];
    residuals[0] = (camera.cx - camera.fx * y / x - double{feature.u}) / double{kPixelSigma};
    residuals[1] = (camera.cy - camera.fy * z / x - double{feature.v}) / double{kPixelSigma};
    residuals[2] = (camera.fx * camera.baseline * point[2] / x - double{feature.disparity}) /
                   double{kDisparitySigma};
    return true;
  }
};

struct Track {
  std::array<double, 3> point{};
  Pose3 T_odom_camera;
};

}  // namespace

void adjust_bundle(std::deque<WindowFrame>& window) {
  ceres::CauchyLoss loss(kBundleOutlierSigmas);
  ceres::Problem::Options ownership;
  ownership.loss_function_ownership = ceres::DO_NOT_TAKE_OWNERSHIP;
  ceres::Problem problem(ownership);
  std::vector<std::array<double, 6>> corrections(window.size());
  // Ceres orders blocks by their addresses, so only one array gives the same result on every run.
  std::vector<Track> tracks;
  tracks.reserve(std::accumulate(
      window.begin(), window.end(), std::size_t{0},
      [](std::size_t sum, const WindowFrame& key) { return sum + key.landmarks.size(); }));
  const auto camera_of = [&](std::size_t k) {
    return window[k].T_odom_robot * window[k].frame.T_robot_sensor();
  };
  const auto observe = [&](std::size_t k, int feature, Track& track) {
    const auto [shift, q] = camera_of(k).inverse() * track.T_odom_camera;
    const StereoFrame& frame = window[k].frame;
    problem.AddResidualBlock(
        new ceres::AutoDiffCostFunction<Reprojection, 3, 6, 3>(new Reprojection{
            frame.camera(), frame.features()[feature], {q.w, q.x, q.y, q.z}, shift}),
        &loss, corrections[k].data(), track.point.data());
  };

  std::vector<Track*> before(window.front().landmarks.size());
  for (std::size_t k = 1; k < window.size(); ++k) {
    std::vector<Track*> now(window[k].landmarks.size());
    for (int i = 0; i < std::ssize(now); ++i) {
      const int earlier = window[k].earlier[i];
      if (earlier < 0) continue;
      if (before[earlier] == nullptr) {
        const StereoCamera& camera = window[k - 1].frame.camera();
        const Feature& first = window[k - 1].frame.features()[earlier];
        before[earlier] = &tracks.emplace_back(
            Track{{(camera.cx - first.u) / camera.fx, (camera.cy - first.v) / camera.fy,
                   first.disparity / (camera.fx * camera.baseline)},
                  camera_of(k - 1)});
        observe(k - 1, earlier, *before[earlier]);
      }
      now[i] = before[earlier];
      observe(k, i, *now[i]);
    }
    before = std::move(now);
  }
  if (!problem.HasParameterBlock(corrections.front().data())) return;
  problem.SetParameterBlockConstant(corrections.front().data());

  ceres::Solver::Options options;
  options.linear_solver_type = ceres::DENSE_SCHUR;
  options.max_num_iterations = kBundleSteps;
  options.logging_type = ceres::SILENT;
  options.linear_solver_ordering = std::make_shared<ceres::ParameterBlockOrdering>();
  for (Track& track : tracks)
    options.linear_solver_ordering->AddElementToGroup(track.point.data(), 0);
  for (std::array<double, 6>& correction : corrections) {
    if (problem.HasParameterBlock(correction.data()))
      options.linear_solver_ordering->AddElementToGroup(correction.data(), 1);
  }
  ceres::Solver::Summary summary;
  ceres::Solve(options, &problem, &summary);
  if (!summary.IsSolutionUsable()) return;
  for (std::size_t k = 1; k < window.size(); ++k) {
    const auto [x, y, z, a, b, c] = corrections[k];
    window[k].T_odom_robot = camera_of(k) * exp_se3({{-x, -y, -z}, {-a, -b, -c}}) *
                             window[k].frame.T_robot_sensor().inverse();
  }
}

}  // namespace retrace::vision
