#include "retrace/lidar/taught_outline.hpp"

namespace retrace {
namespace {

/// Beyond this a planar submap is too thin to say that something is new, m.
constexpr float kPlanarTrustRange = 10;
/// Grass shows other blades on every pass, so it is matched as a patch, and with a wide berth.
constexpr double kGrowthCell = 0.25;
constexpr double kGrowthBerth = 0.15;
/// An unbroken run of returns this wide is a surface, and not blades.
constexpr double kNarrowestSurface = 0.2;
constexpr std::size_t kFewestSurfaceReturns = 8;

/// The end of the unbroken run of returns that begins at `first`.
std::size_t end_of_run(const Returns& returns, std::size_t first) {
  const std::vector<Point3f>& points = returns.points;
  std::size_t end = first + 1;
  for (; end < points.size(); ++end) {
    const double beam_gap = returns.bearing_step * norm(points[end] - returns.sensor);
    if (norm(points[end] - points[end - 1]) > 0.04 + 1.5 * beam_gap) break;
  }
  return end;
}

}  // namespace

TaughtOutline::TaughtOutline(const Submap& submap, SweptArea swept)
    : surfaces_(submap.points, submap.cell, true), swept_(std::move(swept)), growth_(kGrowthCell) {
  for (const Point3f& point : submap.points) {
    if (swept_.covers(from_above(point), -2 * kSweptTolerance)) growth_.add(point);
  }
}

std::vector<ReturnLabel> TaughtOutline::label(const Returns& returns, const Pose3& T_vertex_robot) {
  std::vector<Point3f> points(returns.points.size());
  std::transform(returns.points.begin(), returns.points.end(), points.begin(),
                 PointTransform(T_vertex_robot));
  std::vector<ReturnLabel> labels;
  labels.reserve(points.size());
  while (labels.size() < points.size()) {
    const std::size_t first = labels.size();
    const auto run = std::span(points).subspan(first, end_of_run(returns, first) - first);
    const bool is_surface =
        run.size() >= kFewestSurfaceReturns && norm(run.back() - run.front()) >= kNarrowestSurface;
    // Among grass every point is near a taught one, so a box gives itself away only by its shape.
    const bool intrudes =
        is_surface &&
        std::any_of(run.begin(), run.end(), [&](Point3f p) { return is_near_growth(p); }) &&
        !follows_taught_surface(run);
    for (const Point3f& point : run) {
      Finding finding = Finding::changed;
      if (!intrudes) {
        finding = !is_surface && is_near_growth(point) ? among_growth(point) : by_distance(point);
      }
      if (finding == Finding::changed && norm(point) > kPlanarTrustRange) finding = Finding::taught;
      labels.push_back({finding});
    }
  }
  return labels;
}

Finding TaughtOutline::by_distance(Point3f point) const {
  const VoxelGrid& means = surfaces_.grid();
  const int nearest = means.nearest(point, 2);
  if (nearest < 0) return Finding::changed;
  const Point3f match = means.voxels()[nearest].mean;
  if (norm(point - match) > means.cell() + kSweptTolerance) return Finding::changed;
  // The match must have been driven through too, or a thing set against a door post would vanish.
  const bool driven_through = swept_.covers(from_above(point), kSweptTolerance) &&
                              swept_.covers(from_above(match), kSweptTolerance + means.cell() / 2);
  return driven_through ? Finding::passable : Finding::taught;
}

Finding TaughtOutline::among_growth(Point3f point) const {
  return swept_.covers(from_above(point), kGrowthBerth) ? Finding::passable : Finding::taught;
}

bool TaughtOutline::is_near_growth(Point3f point) const {
  if (growth_.voxels().empty()) return false;
  // One or two stray points are what is left of a passer-by.
  int company = 0;
  growth_.for_each_near(point, 2, [&](int index) { company += growth_.voxels()[index].hits; });
  return company >= 3;
}

bool TaughtOutline::follows_taught_surface(std::span<const Point3f> points) {
  const auto on_surface = [&](Point3f point) {
    const int nearest = surfaces_.grid().nearest(point, 1);
    if (nearest < 0) return false;
    const Surfel& surfel = surfaces_.surfel(nearest);
    return surfel.shape == Shape::flat && std::abs(dot(surfel.normal, point - surfel.centre)) < 0.05;
  };
  return 2 * std::count_if(points.begin(), points.end(), on_surface) > std::ssize(points);
}

}  // namespace retrace
