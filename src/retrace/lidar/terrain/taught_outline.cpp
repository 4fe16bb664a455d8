#include "retrace/lidar/terrain/taught_outline.hpp"

#include "retrace/lidar/terrain/screened_surfaces.hpp"
#include "retrace/lidar/terrain/slope_marks.hpp"

namespace retrace::lidar {
namespace {

/// Beyond this a planar submap is too thin to say that something is new, m.
constexpr float kPlanarTrustRange = 10;
/// Grass shows other blades on every pass, so it is matched as a patch, and with a wide berth.
constexpr double kGrowthCell = 0.25;
constexpr double kGrowthBerth = 0.15;

}  // namespace

TaughtOutline::TaughtOutline(const Submap& submap, map::SweptArea swept)
    : surfaces_(submap.points, submap.cell, true),
      swept_(std::move(swept)),
      slope_marks_(submap.heights),
      growth_(kGrowthCell) {
  for (const Point3f& point : submap.points) {
    if (swept_.covers(from_above(point), -2 * map::kSweptTolerance)) growth_.add(point);
  }
}

std::vector<ReturnLabel> TaughtOutline::label(const Returns& returns, const Pose3& T_vertex_robot,
                                              const Footprint& body) {
  std::vector<Point3f> points(returns.points.size());
  std::transform(returns.points.begin(), returns.points.end(), points.begin(),
                 PointTransform(T_vertex_robot));
  std::vector<ReturnLabel> labels;
  labels.reserve(points.size());
  std::vector<std::size_t> in_growth;
  for (const Point3f& point : points) {
    const bool is_trusted = norm(point) <= kPlanarTrustRange;
    const bool is_growth = is_near_growth(point);
    if (is_growth && is_trusted) in_growth.push_back(labels.size());
    const Finding finding = is_growth ? among_growth(point) : by_distance(point);
    labels.push_back({finding == Finding::changed && !is_trusted ? Finding::taught : finding});
  }
  // Among grass every point is near a taught one, so a box gives itself away only by its shape.
  for (const std::vector<std::size_t>& surface : find_screened_surfaces(returns, in_growth)) {
    const auto is_taught = [&](std::size_t i) { return is_on_taught_surface(points[i]); };
    const bool was_there =
        2 * std::count_if(surface.begin(), surface.end(), is_taught) > std::ssize(surface);
    for (const std::size_t i : surface) {
      labels[i].finding = was_there ? by_distance(points[i]) : Finding::changed;
    }
  }
  const std::vector<bool> slopes = may_be_slopes(returns, body, T_vertex_robot, slope_marks_);
  for (std::size_t i = 0; i < labels.size(); ++i) {
    labels[i].may_be_slope = slopes[i] && labels[i].finding == Finding::changed;
  }
  return labels;
}

Finding TaughtOutline::by_distance(Point3f point) const {
  const VoxelGrid& means = surfaces_.grid();
  const int nearest = means.nearest(point, 2);
  if (nearest < 0) return Finding::changed;
  const Point3f match = means.voxels()[nearest].mean;
  if (norm(point - match) > means.cell() + map::kSweptTolerance) return Finding::changed;
  // The match must have been driven through too, or a thing set against a door post would vanish.
  const bool driven_through =
      swept_.covers(from_above(point), map::kSweptTolerance) &&
      swept_.covers(from_above(match), map::kSweptTolerance + means.cell() / 2);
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

bool TaughtOutline::is_on_taught_surface(Point3f point) {
  const int nearest = surfaces_.grid().nearest(point, 1);
  if (nearest < 0) return false;
  const Surfel& surfel = surfaces_.surfel(nearest);
  return surfel.shape == Shape::flat && std::abs(dot(surfel.normal, point - surfel.centre)) < 0.05;
}

}  // namespace retrace::lidar
