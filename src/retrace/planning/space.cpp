#include "retrace/planning/space.hpp"

namespace retrace {
namespace {

/// Noise in a taught route must not fold its frame, so a place is singular only when it is this
/// much nearer to another part of the route.
constexpr double kFoldTolerance = 0.02;
constexpr double kWormholeSpacing = 0.1;
constexpr double kWidestWormholeGap = 0.2;
constexpr double kBoundsSlack = 1e-9;
/// In a turn on the spot the route does not advance; this keeps the heading there defined.
constexpr double kLeastForwardRate = 0.3;

double mix(double a, double b, double share) { return a + share * (b - a); }

bool holds(Interval interval, double q) {
  return q >= interval.least - kBoundsSlack && q <= interval.most + kBoundsSlack;
}

}  // namespace

Space::Space(const Frame& frame, double from, double to)
    : from_(from), direction_(frame.direction()) {
  stations_.resize(static_cast<std::size_t>(std::max((to - from) / kSpacing, 0.0)) + 2);
  for (std::size_t i = 0; i < stations_.size(); ++i) {
    const PathPoint point = frame.at(p_of(i));
    Station& station = stations_[i];
    station = {.position = point.pose.position,
               .tangent = point.pose.heading(),
               .yaw = point.pose.yaw,
               .advance = direction_,
               .corridor = point.corridor};
    // The last station may lie beyond the frame's end.
    station.position = station.position + (direction_ * (p_of(i) - point.p)) * station.tangent;
    if (i == 0) continue;
    Station& before = stations_[i - 1];
    before.advance = dot(station.position - before.position, before.tangent) / kSpacing;
    before.turn = (station.yaw - before.yaw) / kSpacing;
    station.turned = before.turned + std::abs(station.yaw - before.yaw);
  }

  always_open_ = {-stations_.front().corridor.right, stations_.front().corridor.left};
  for (std::size_t i = 0; i < stations_.size(); ++i) {
    const Interval bounds{-singular_beyond(i, -1, stations_[i].corridor.right),
                          singular_beyond(i, 1, stations_[i].corridor.left)};
    stations_[i].bounds = bounds;
    extent_ = {std::min(extent_.least, bounds.least), std::max(extent_.most, bounds.most)};
    always_open_ = {std::max(always_open_.least, bounds.least),
                    std::min(always_open_.most, bounds.most)};
  }
}

// The radius of the largest circle that touches the route here and holds no nearby part of it.
// Only nearby parts count, or every crossing and every neighbouring row would be a singularity.
double Space::singular_beyond(std::size_t station, double side, double width) const {
  const Station& here = stations_[station];
  const auto reach = static_cast<std::size_t>((2 * width + 1) / kSpacing);
  const std::size_t first = station - std::min(station, reach);
  const std::size_t last = std::min(station + reach, stations_.size() - 1);
  if (stations_[last].turned - stations_[first].turned < 1e-3) return width;

  double limit = width;
  if (const double inward = side * direction_ * here.turn; inward > 1e-9) {
    limit = std::min(limit, std::abs(here.advance) / inward + kFoldTolerance);
  }
  const Vec2 normal = side * left_of(here.tangent);
  for (std::size_t other = first; other <= last; other += 2) {
    const Vec2 offset = stations_[other].position - here.position;
    const double depth = 2 * (dot(offset, normal) - kFoldTolerance);
    const double span = dot(offset, offset) - square(kFoldTolerance);
    if (span < limit * depth && depth > 0 &&
        std::abs(stations_[other].yaw - here.yaw) < 1.1 * kPi) {
      limit = span / depth;
    }
  }
  return limit;
}

Space::Between Space::around(double p) const {
  const double index = (p - from_) * (1 / kSpacing);
  const auto first =
      static_cast<std::size_t>(std::clamp(index, 0.0, static_cast<double>(stations_.size() - 2)));
  return {stations_[first], stations_[first + 1], index - static_cast<double>(first)};
}

Vec2 Space::position(Place place) const {
  const auto [a, b, share] = around(place.p);
  return lerp(a.position + place.q * left_of(a.tangent), b.position + place.q * left_of(b.tangent),
              share);
}

double Space::forward_rate(Place place) const {
  const Station& station = around(place.p).a;
  return std::max(direction_ * (station.advance - place.q * station.turn), kLeastForwardRate);
}

Vec2 Space::heading(Place place, double slope) const {
  const auto [a, b, share] = around(place.p);
  const Vec2 along =
      rotate({forward_rate(place), direction_ * slope}, lerp(a.tangent, b.tangent, share));
  return (1 / norm(along)) * along;
}

double Space::yaw(Place place, double slope) const {
  return route_yaw(place.p) + std::atan(direction_ * slope / forward_rate(place));
}

std::optional<double> Space::slope_for(Place place, double yaw) const {
  const double offset = wrap_angle(yaw - route_yaw(place.p));
  if (std::abs(offset) >= kPi / 2) return std::nullopt;
  return direction_ * forward_rate(place) * std::tan(offset);
}

double Space::route_yaw(double p) const {
  const auto [a, b, share] = around(p);
  return mix(a.yaw, b.yaw, share);
}

double Space::turned(double p) const {
  const auto [a, b, share] = around(p);
  return mix(a.turned, b.turned, share);
}

Interval Space::bounds(double p) const {
  const auto [a, b, share] = around(p);
  return {mix(a.bounds.least, b.bounds.least, share), mix(a.bounds.most, b.bounds.most, share)};
}

bool Space::contains(Place place) const {
  return holds(always_open_, place.q) || holds(bounds(place.p), place.q);
}

bool Space::contains(Place a, Place b) const {
  if (holds(always_open_, a.q) && holds(always_open_, b.q)) return true;
  const double slope = (b.q - a.q) / (b.p - a.p);
  auto i = static_cast<std::size_t>(std::max((a.p - from_) / kSpacing + 1, 0.0));
  for (; i < stations_.size() && p_of(i) < b.p; ++i) {
    if (!holds(stations_[i].bounds, a.q + slope * (p_of(i) - a.p))) return false;
  }
  return true;
}

std::vector<Wormhole> Space::wormholes() const {
  std::vector<Wormhole> wormholes;
  const auto first = static_cast<int>(extent_.least / kWormholeSpacing);
  const auto last = static_cast<int>(extent_.most / kWormholeSpacing);
  for (int level = first; level <= last; ++level) {
    const double q = level * kWormholeSpacing;
    if (!holds(always_open_, q)) add_wormholes(q, wormholes);
  }
  return wormholes;
}

void Space::add_wormholes(double q, std::vector<Wormhole>& wormholes) const {
  std::optional<std::size_t> last_open;
  for (std::size_t i = 0; i < stations_.size(); ++i) {
    if (!holds({-stations_[i].corridor.right, stations_[i].corridor.left}, q)) last_open.reset();
    if (!holds(stations_[i].bounds, q)) continue;
    if (last_open && i > *last_open + 1) {
      const Wormhole wormhole{.entry = {p_of(*last_open), q}, .exit = {p_of(i), q}};
      if (distance(position(wormhole.entry), position(wormhole.exit)) <= kWidestWormholeGap) {
        wormholes.push_back(wormhole);
      }
    }
    last_open = i;
  }
}

}  // namespace retrace
