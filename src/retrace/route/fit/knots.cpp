#include "retrace/route/fit/knots.hpp"

#include <algorithm>

namespace retrace::route {
namespace {

/// The points up to the last return to within `radius` of the first, before any goes past `reach`.
std::span<const Waypoint> first_cluster(std::span<const Waypoint> points, double radius,
                                        double reach) {
  std::size_t size = 1;
  for (std::size_t i = 1; i < points.size(); ++i) {
    const double gap = distance(points[i].pose.position, points[0].pose.position);
    if (gap > reach) break;
    if (gap <= radius) size = i + 1;
  }
  return points.first(size);
}

Vec2 centroid_of(std::span<const Waypoint> points) {
  const Vec2 first = points[0].pose.position;
  Vec2 sum;
  for (const Waypoint& point : points) sum = sum + (point.pose.position - first);
  return first + (1 / static_cast<double>(points.size())) * sum;
}

void move_if_it_covers(FitKnot& knot, Vec2 position, double reach) {
  const auto is_covered = [&](const Waypoint& point) {
    return distance(point.pose.position, position) <= reach;
  };
  if (std::all_of(knot.members.begin(), knot.members.end(), is_covered))
    knot.point.pose.position = position;
}

}  // namespace

std::vector<FitKnot> merge_into_knots(std::span<const Waypoint> points, double noise,
                                      double tolerance) {
  constexpr double kJitter = 0.03;
  const double reach = std::min(2 * std::max(kJitter, 3 * noise), 0.9 * tolerance);
  const bool has_exact_ends = 3 * noise < kJitter;
  std::vector<FitKnot> knots;
  for (std::span<const Waypoint> rest = points; !rest.empty();) {
    FitKnot knot{.point = rest[0], .members = first_cluster(rest, reach / 2, reach)};
    rest = rest.subspan(knot.members.size());
    if (!has_exact_ends || (!knots.empty() && !rest.empty())) {
      move_if_it_covers(knot, centroid_of(knot.members), reach);
    } else if (!knots.empty()) {
      move_if_it_covers(knot, points.back().pose.position, reach);
    }
    // The slack between `reach` and the tolerance pays for this last merge.
    if (!knots.empty() && distance(knots.back().position(), knot.position()) < reach / 20) {
      knots.back().members = {knots.back().members.begin(), knot.members.end()};
    } else {
      knots.push_back(knot);
    }
  }
  return knots;
}

}  // namespace retrace::route
