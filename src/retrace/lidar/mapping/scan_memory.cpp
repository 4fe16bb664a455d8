#include "retrace/lidar/mapping/scan_memory.hpp"

#include "retrace/core/checked.hpp"

namespace retrace::lidar {
namespace {

constexpr double kMemoryStride = 0.15;
constexpr int kFewestKeyframes = 4;
constexpr int kMostRememberedKeyframes = 60;
/// A view that was stored in doubt would pass that doubt on for ever, m.
constexpr double kSureEnough = 0.1;

}  // namespace

void ScanMemory::add(const OdometryStep& step, const Tracking& tracking, double fit, double t,
                     const std::function<HeightPatch()>& heights_left) {
  writer_.advance(step.motion);
  if (!step.scan || !tracking.is_placed() || !tracking.is_matched()) return;
  const Fix& fix = tracking.fix();
  if (fix.T_vertex_robot.position_sigma() > kSureEnough) return;
  const Pose3& T_vertex_robot = fix.T_vertex_robot.mean;
  if (fix.vertex != vertex_) {
    conclude(heights_left());
    vertex_ = fix.vertex;
    writer_.mark(fix, t);
    T_experience_vertex_ = T_vertex_robot.inverse();
    surfaces_.emplace(step.scan->cell, step.scan->returns.planar);
  } else if (keyframes_ >= kMostRememberedKeyframes ||
             length_of(T_vertex_keyframe_.inverse() * T_vertex_robot) < kMemoryStride) {
    return;
  }
  T_vertex_keyframe_ = T_vertex_robot;
  const PointTransform to_experience(T_experience_vertex_ * T_vertex_robot);
  for (const Voxel& voxel : step.scan->voxels) checked(surfaces_).add(to_experience(voxel.mean));
  total_fit_ += fit;
  ++keyframes_;
}

void ScanMemory::conclude(HeightPatch heights) {
  constexpr std::size_t kMostPoints = 20000;
  if (surfaces_ && keyframes_ >= kFewestKeyframes &&
      (!heights.cells.empty() ||
       total_fit_ / keyframes_ < fit_of_known_place(surfaces_->planar()))) {
    writer_.store({.cell = surfaces_->cell(),
                   .points = spread(surfaces_->confirmed_points(), kMostPoints),
                   .heights = std::move(heights)});
  }
  vertex_.reset();
  total_fit_ = 0;
  keyframes_ = 0;
}

}  // namespace retrace::lidar
