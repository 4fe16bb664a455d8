#include "retrace/lidar/scans/runs.hpp"

namespace retrace::lidar {

std::vector<ReturnRun> smooth_runs(std::span<const Point3f> points, double least_length) {
  // The noise of range would add up to a length of its own.
  constexpr float kStride = 0.2F;
  constexpr double kMostJagged = 0.2;
  std::vector<ReturnRun> runs;
  for (std::size_t first = 0, end = 1; first < points.size(); first = end++) {
    double length = 0;
    double jagged = 0;
    for (std::size_t mark = first; end < points.size(); ++end) {
      const float range = norm(points[end]);
      if (norm(points[end] - points[end - 1]) > 0.1F + 0.04F * range) break;
      if (end > first + 1) {
        const float bend = range - 2 * norm(points[end - 1]) + norm(points[end - 2]);
        jagged += std::abs(bend) > 0.1F + 0.005F * range ? 1 : 0;
      }
      if (const float stride = norm(points[end] - points[mark]); stride >= kStride) {
        length += stride;
        mark = end;
      }
    }
    if (length >= least_length && jagged <= kMostJagged * static_cast<double>(end - first)) {
      runs.push_back({first, end, length});
    }
  }
  return runs;
}

}  // namespace retrace::lidar
