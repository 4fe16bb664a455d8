#include "retrace/lidar/terrain/slope_marks.hpp"

#include <algorithm>

#include "retrace/lidar/scans/runs.hpp"

namespace retrace::lidar {
namespace {

constexpr CentredGrid kMarkGrid{.cell = 0.5, .side = 48};
constexpr float kSurfaceSpacing = 0.1F;

std::vector<ReturnRun> wide_runs(const Returns& returns, const Footprint& body) {
  return smooth_runs(returns.points, std::max(body.high().y - body.low().y, 0.8));
}

}  // namespace

std::vector<std::vector<Point3f>> wide_surfaces(const Returns& returns, const Footprint& body) {
  std::vector<std::vector<Point3f>> surfaces;
  for (const ReturnRun& run : wide_runs(returns, body)) {
    std::vector<Point3f> line;
    for (const Point3f& point : std::span(returns.points).subspan(run.first, run.end - run.first)) {
      const bool is_new = line.empty() || norm(point - line.back()) >= kSurfaceSpacing;
      if (is_new && norm(point) < kMarkGrid.reach()) line.push_back(point);
    }
    if (!line.empty()) surfaces.push_back(std::move(line));
  }
  return surfaces;
}

void mark_if_crossed(std::span<const Point3f> surface, std::span<const Vec2> track,
                     HeightPatch& marks) {
  constexpr double kCrossed = 0.13;
  constexpr double kMarkedBeside = 4;
  // A little more pitch moves the strike by much.
  constexpr int kCellsAround = 2;
  const auto crossing = std::ranges::find_if(surface, [&](Point3f point) {
    return std::ranges::any_of(track, [&](Vec2 place) {
      const Vec2 gap = place - from_above(point);
      return dot(gap, gap) < square(kCrossed);
    });
  });
  if (crossing == surface.end()) return;
  if (marks.cells.empty()) {
    marks = {kMarkGrid, std::vector<HeightPatch::Cell>(static_cast<std::size_t>(kMarkGrid.side) *
                                                       kMarkGrid.side)};
  }
  for (const Point3f& point : surface) {
    const std::optional<int> index = marks.index_of(from_above(point));
    if (!index || norm(point - *crossing) > kMarkedBeside) continue;
    marks.for_each_around(*index, kCellsAround,
                          [&](int cell) { marks.cells[cell].is_seen = true; });
  }
}

std::vector<bool> may_be_slopes(const Returns& returns, const Footprint& body,
                                const Pose3& T_marks_robot, const HeightPatch& marks) {
  std::vector<bool> flags(returns.points.size());
  if (marks.cells.empty()) return flags;
  const PointTransform to_marks(T_marks_robot);
  for (const ReturnRun& run : wide_runs(returns, body)) {
    for (std::size_t i = run.first; i < run.end; ++i) {
      const std::optional<int> index = marks.index_of(from_above(to_marks(returns.points[i])));
      flags[i] = index && marks.cells[*index].is_seen;
    }
  }
  return flags;
}

}  // namespace retrace::lidar
