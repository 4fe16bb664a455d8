#include "odometry/entrants.hpp"

#include <kiss_icp/pipeline/KissICP.hpp>
#include <small_gicp/ann/kdtree_tbb.hpp>
#include <small_gicp/factors/gicp_factor.hpp>
#include <small_gicp/points/point_cloud.hpp>
#include <small_gicp/registration/reduction_tbb.hpp>
#include <small_gicp/registration/registration.hpp>
#include <small_gicp/util/downsampling.hpp>
#include <small_gicp/util/downsampling_tbb.hpp>
#include <small_gicp/util/normal_estimation_tbb.hpp>
#include <tbb/global_control.h>

#include "common/stopwatch.hpp"
#include "retrace/core/checked.hpp"
#include "retrace/lidar/odometry/odometry.hpp"

namespace retrace::bench {
namespace {

using Scans = std::vector<Observation>;

/// `place` gets each scan as `convert` gives it, and returns its pose.
template <typename Convert, typename Place>
OdometryRun timed(const Scans& scans, const Convert& convert, const Place& place) {
  OdometryRun run;
  for (const Observation& scan : scans) {
    const auto& input = convert(scan);
    const WallStopwatch watch;
    run.poses.push_back(place(input));
    run.milliseconds += watch.milliseconds();
  }
  return run;
}

std::vector<Eigen::Vector3d> points_of(const Observation& scan) {
  std::vector<Eigen::Vector3d> points;
  points.reserve(checked(scan.cloud).points.size());
  for (const auto& [x, y, z] : checked(scan.cloud).points) points.emplace_back(x, y, z);
  return points;
}

OdometryRun run_retrace(const Scans& scans) {
  lidar::LidarOdometry odometry(Sensor::lidar, {}, {});
  Pose3 pose;
  return timed(scans, std::identity(), [&](const Observation& scan) {
    pose = pose * odometry.step(scan, scan.t).motion.mean;
    const Quaternion& turn = pose.rotation;
    return Eigen::Isometry3d(
        Eigen::Translation3d(pose.position.x, pose.position.y, pose.position.z) *
        Eigen::Quaterniond(turn.w, turn.x, turn.y, turn.z));
  });
}

OdometryRun run_kiss_icp(const Scans& scans, double voxel) {
  kiss_icp::pipeline::KissICP odometry({.voxel_size = voxel, .deskew = false});
  return timed(scans, points_of, [&](const std::vector<Eigen::Vector3d>& points) {
    odometry.RegisterFrame(points, {});
    return Eigen::Isometry3d(odometry.pose().matrix());
  });
}

/// Each scan against the one before, starting from the last motion.
OdometryRun run_small_gicp(const Scans& scans, double voxel) {
  using small_gicp::PointCloud;
  constexpr int kNeighbours = 10;
  std::shared_ptr<PointCloud> last;
  std::shared_ptr<small_gicp::KdTree<PointCloud>> last_tree;
  Eigen::Isometry3d pose = Eigen::Isometry3d::Identity();
  Eigen::Isometry3d motion = pose;
  const auto convert = [](const Observation& scan) { return PointCloud(points_of(scan)); };
  return timed(scans, convert, [&](const PointCloud& points) {
    const bool is_alone =
        tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism) == 1;
    const auto thin = is_alone ? small_gicp::voxelgrid_sampling(points, voxel)
                               : small_gicp::voxelgrid_sampling_tbb(points, voxel);
    const auto tree =
        std::make_shared<small_gicp::KdTree<PointCloud>>(thin, small_gicp::KdTreeBuilderTBB());
    small_gicp::estimate_covariances_tbb(*thin, *tree, kNeighbours);
    if (last) {
      small_gicp::Registration<small_gicp::GICPFactor, small_gicp::ParallelReductionTBB> gicp;
      gicp.rejector.max_dist_sq = square(std::max(voxel, 1.0));
      motion = gicp.align(*last, *thin, *last_tree, motion).T_target_source;
      pose = pose * motion;
    }
    last = thin;
    last_tree = tree;
    return pose;
  });
}

}  // namespace

std::vector<Entrant> entrants() {
  std::vector<Entrant> all{{"Retrace", 0, run_retrace}};
  for (const double voxel : {1.0, 1.5, 2.0, 3.0, 4.0, 6.0})
    all.push_back(
        {"KISS-ICP", voxel, [=](const Scans& scans) { return run_kiss_icp(scans, voxel); }});
  for (const double voxel : {0.25, 0.5, 1.0, 1.5, 2.0, 3.0})
    all.push_back(
        {"small_gicp", voxel, [=](const Scans& scans) { return run_small_gicp(scans, voxel); }});
  return all;
}

}  // namespace retrace::bench
