#include "retrace/reactive/arc_guard.hpp"

#include <algorithm>
#include <limits>

namespace retrace::reactive {
namespace {

constexpr double kUnhindered = std::numeric_limits<double>::infinity();
constexpr double kRangeNoise = 0.03;

/// How far a point lies to the left of the arc that leaves the origin along x. This form stays
/// exact as the curvature goes to zero.
double offset_from_arc(Vec2 point, double curvature) {
  const double power = 2 * point.y - curvature * dot(point, point);
  return power / (1 + std::sqrt(std::max(1 - curvature * power, 0.0)));
}

}  // namespace

// An arc passes at `width` from a point on its left where its curvature is
// 2 (y - width) / (x² + y² - width²).
double curvature_with_berth(const Sighting& sighting, const Berth& berth, double wanted) {
  // A point that is abeam cannot be steered away from at once, only over some distance.
  const double least_run_squared = square(berth.reach / 2);
  double least = -kUnhindered;
  double most = kUnhindered;
  for (const SolidPoint& point : sighting.points) {
    const Vec2 p = point.position;
    const double run_squared = dot(p, p) - square(berth.width);
    if (p.x < 0 || run_squared > square(berth.reach)) continue;
    const double scale = 2 / std::max(run_squared, least_run_squared);
    if (cross(berth.divide, p - sighting.sensor) > 0) {
      most = std::min(most, scale * (p.y - berth.width));
    } else {
      least = std::max(least, scale * (p.y + berth.width));
    }
  }
  return least <= most ? std::clamp(wanted, least, most) : (least + most) / 2;
}

double free_run_on_arc(std::span<const SolidPoint> points, const Footprint& body, double curvature,
                       double gap) {
  // The body sweeps a ring, whose edges its corners and its sides at the axle trace.
  double right = body.low().y;
  double left = body.high().y;
  for (const Vec2 corner : body.corners()) {
    right = std::min(right, offset_from_arc(corner, curvature));
    left = std::max(left, offset_from_arc(corner, curvature));
  }
  const double nose = body.high().x;
  double run = kUnhindered;
  for (const SolidPoint& point : points) {
    const Vec2 p = point.position;
    if (p.x <= 0 || dot(p, p) >= square(run + body.radius() + gap)) continue;
    const double offset = offset_from_arc(p, curvature);
    const double outside = std::max({offset - left, right - offset, 0.0});
    if (outside >= gap) continue;
    const double now = body.distance_to(p);
    if (outside > 0 && outside > now - kRangeNoise) continue;
    const double ahead = std::sqrt(std::max(dot(p, p) - square(offset), 0.0)) - nose;
    run = std::min(run, std::max(ahead - std::sqrt(square(gap) - square(outside)), now - gap));
  }
  return std::max(run, 0.0);
}

}  // namespace retrace::reactive
