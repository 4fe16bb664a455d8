#include "retrace/lidar/keyframe.hpp"

#include <limits>

namespace retrace {
namespace {

constexpr std::size_t kMostNearPoints = 32000;

class Jury {
 public:
  Jury(const Keyframe& frame, std::span<const Keyframe* const> witnesses)
      : witnesses_(witnesses), tolerance_(static_cast<float>(0.1 + frame.cell / 2)) {
    for (const Keyframe* witness : witnesses) {
      to_witness_.emplace_back(witness->T_map_robot.inverse() * frame.T_map_robot);
    }
  }

  bool finds_gone(Point3f point) const {
    int present = 0;
    int absent = 0;
    for (std::size_t i = 0; i < witnesses_.size(); ++i) {
      const Testimony said = witnesses_[i]->image.testimony(to_witness_[i](point), tolerance_);
      present += static_cast<int>(said == Testimony::present);
      absent += static_cast<int>(said == Testimony::absent);
    }
    return absent >= 2 && absent > present;
  }

 private:
  std::span<const Keyframe* const> witnesses_;
  std::vector<PointTransform> to_witness_;
  float tolerance_;
};

Point3f flattened(Point3f point) { return {point.x, point.y, 0}; }

/// One point of each tall column of a cloud, a third of the way up. Beams often miss the tips of
/// grass and the tops of heads, but not this; and below the sensor there is ground behind it.
std::vector<Point3f> column_probes(const Keyframe& frame) {
  constexpr float kShortest = 0.4F;
  constexpr float kHeadroom = 1.5F;
  struct Column {
    float low = std::numeric_limits<float>::infinity();
    float high = -std::numeric_limits<float>::infinity();
    float miss = kShortest;
    Point3f probe;
  };
  VoxelGrid squares(std::max(frame.cell, 0.4));
  std::vector<Column> columns;
  std::vector<std::pair<Point3f, int>> members;
  for (const std::vector<Point3f>* points : {&frame.means, &frame.near}) {
    for (const Point3f& point : *points) {
      if (point.z > frame.sensor_height + kHeadroom) continue;
      const int index = squares.add(flattened(point));
      columns.resize(squares.voxels().size());
      columns[index].low = std::min(columns[index].low, point.z);
      columns[index].high = std::max(columns[index].high, point.z);
      members.emplace_back(point, index);
    }
  }
  for (const auto& [point, index] : members) {
    Column& column = columns[index];
    if (column.high - column.low < kShortest || point.z < column.low + kShortest / 3) continue;
    const float miss = std::abs(point.z - (2 * column.low + column.high) / 3);
    if (miss >= column.miss) continue;
    column.miss = miss;
    column.probe = point;
  }
  std::vector<Point3f> probes;
  for (const Column& column : columns) {
    if (column.miss < kShortest) probes.push_back(column.probe);
  }
  return probes;
}

}  // namespace

Keyframe::Keyframe(const Scan& scan, const Pose3& pose, double distance, double near_range)
    : T_map_robot(pose),
      travelled(distance),
      planar(scan.returns.planar),
      cell(scan.cell),
      sensor_height(scan.returns.sensor.z),
      image(scan.returns) {
  means.reserve(scan.voxels.size());
  for (const Voxel& voxel : scan.voxels) means.push_back(voxel.mean);
  if (planar) return;
  for (const Point3f& point : scan.returns.points) {
    if (dot(point, point) < square(near_range)) near.push_back(point);
  }
  near = spread(near, kMostNearPoints);
}

void remove_passers_by(Keyframe& frame, std::span<const Keyframe* const> witnesses) {
  const Jury jury(frame, witnesses);
  frame.cleaned = true;
  if (frame.planar) {
    std::erase_if(frame.means, [&](Point3f point) { return jury.finds_gone(point); });
    return;
  }
  // The whole column goes, with its neighbours. Other keyframes supply the ground beneath.
  constexpr double kBodyCell = 0.3;
  VoxelGrid visited(kBodyCell);
  for (const Point3f& probe : column_probes(frame)) {
    if (!jury.finds_gone(probe)) continue;
    for (const double dx : {-kBodyCell, 0.0, kBodyCell}) {
      for (const double dy : {-kBodyCell, 0.0, kBodyCell}) {
        visited.add(to_point({probe.x + dx, probe.y + dy, 0}));
      }
    }
  }
  if (visited.voxels().empty()) return;
  const auto was_visited = [&](Point3f point) { return visited.at(flattened(point)) != nullptr; };
  std::erase_if(frame.means, was_visited);
  std::erase_if(frame.near, was_visited);
}

}  // namespace retrace
