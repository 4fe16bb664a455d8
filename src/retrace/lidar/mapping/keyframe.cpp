#include "retrace/lidar/mapping/keyframe.hpp"

#include <limits>

namespace retrace::lidar {
namespace {

constexpr std::size_t kMostNearPoints = 32000;

Testimony ask(const Keyframe& witness, Point3f point) {
  return witness.image.testimony(point, static_cast<float>(0.1 + witness.cell / 2));
}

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

/// Removes the probes of which `is_gone` holds, and the things that they lie on.
template <typename Predicate>
void remove_where(Keyframe& frame, const Predicate& is_gone) {
  if (frame.planar) {
    std::erase_if(frame.probes, is_gone);
    frame.means = frame.probes;
    return;
  }
  // The whole column goes, with its neighbours. Other keyframes supply the ground beneath.
  constexpr double kBodyCell = 0.3;
  VoxelGrid vacated(kBodyCell);
  // A neighbour's probe stays even so, as part of its column may.
  std::erase_if(frame.probes, [&](Point3f probe) {
    if (!is_gone(probe)) return false;
    for (const double dx : {-kBodyCell, 0.0, kBodyCell}) {
      for (const double dy : {-kBodyCell, 0.0, kBodyCell}) {
        vacated.add(to_point({probe.x + dx, probe.y + dy, 0}));
      }
    }
    return true;
  });
  if (vacated.voxels().empty()) return;
  for (std::vector<Point3f>* points : {&frame.means, &frame.near}) {
    std::erase_if(*points, [&](Point3f point) { return vacated.at(flattened(point)) != nullptr; });
  }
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
  if (planar) {
    probes = means;
    return;
  }
  for (const Point3f& point : scan.returns.points) {
    if (dot(point, point) < square(near_range)) near.push_back(point);
  }
  samples = scan.samples;
  near = spread(near, kMostNearPoints);
  probes = column_probes(*this);
}

void remove_passers_by(Keyframe& frame, std::span<const Keyframe* const> witnesses) {
  std::vector<PointTransform> to_witness;
  for (const Keyframe* witness : witnesses) {
    to_witness.emplace_back(witness->T_map_robot.inverse() * frame.T_map_robot);
  }
  remove_where(frame, [&](Point3f probe) {
    int present = 0;
    int absent = 0;
    for (std::size_t i = 0; i < witnesses.size(); ++i) {
      const Testimony said = ask(*witnesses[i], to_witness[i](probe));
      present += static_cast<int>(said == Testimony::present);
      absent += static_cast<int>(said == Testimony::absent);
    }
    return absent >= 2 && absent > present;
  });
  frame.cleaned = true;
}

void remove_what_gave_way(std::span<Keyframe* const> frames) {
  if (frames.empty()) return;
  constexpr double kWayCell = 0.5;
  constexpr int kAbsencesInARow = 4;
  // From further away, beams may miss a thin thing that is there.
  const float sure_range = frames.front()->planar ? 2 : 6;
  const Pose3& T_map_first = frames.front()->T_map_robot;
  VoxelGrid way(kWayCell);
  std::vector<PointTransform> to_witness;
  for (const Keyframe* frame : frames) {
    way.add(flattened(to_point(T_map_first.inverse() * frame->T_map_robot.position)));
    to_witness.emplace_back(frame->T_map_robot.inverse() * T_map_first);
  }
  const auto gave_way = [&](Point3f point) {
    if (way.nearest(flattened(point), 1) < 0) return false;
    int absences = 0;
    for (std::size_t i = 0; i < frames.size() && absences < kAbsencesInARow; ++i) {
      const Point3f seen = to_witness[i](point);
      if (dot(seen, seen) > sure_range * sure_range) continue;
      const Testimony said = ask(*frames[i], seen);
      if (said != Testimony::none) absences = said == Testimony::absent ? absences + 1 : 0;
    }
    return absences == kAbsencesInARow;
  };
  for (Keyframe* frame : frames) {
    const PointTransform to_first(T_map_first.inverse() * frame->T_map_robot);
    remove_where(*frame, [&](Point3f probe) { return gave_way(to_first(probe)); });
  }
}

}  // namespace retrace::lidar
