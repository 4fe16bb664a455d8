#include "retrace/safety/senses/coverage.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "retrace/core/points.hpp"

namespace retrace::safety {
namespace {

/// A gap between beams is as good as seen where no pole fits in, and a fault where a leg does, m.
constexpr double kThinnestPole = 0.04;
constexpr double kThinnestLeg = 0.1;
/// What has always been blind and is narrower than this is a strut or a mast, rad.
constexpr double kWidestStrut = 0.35;

}  // namespace

Coverage::Coverage(Vec2 sensor, double facing, double timeout)
    : sensor_(sensor), facing_(facing), timeout_(timeout) {}

void Coverage::add(const Glance& glance, double t) {
  // One frame's last ring may fall short, as when the robot nods.
  constexpr float kReachKept = 0.8F;
  const bool shows_nothing =
      std::ranges::all_of(glance.reach, [](float reach) { return reach == Glance::kOutside; });
  for (int i = 0; i < Glance::kBearings; ++i) {
    Bearing& bearing = bearings_[i];
    const float reach = glance.reach[i];
    bearing.is_looked_at = shows_nothing || reach != Glance::kOutside;
    if (reach > 0) bearing.reach = std::max(reach, kReachKept * bearing.reach);
    if (reach > 0 || reach == Glance::kExcused) bearing.seen_at = t;
  }
}

void Coverage::age(double t) {
  seen_ = 0;
  for (int i = 0; i < Glance::kBearings; ++i) {
    Bearing& bearing = bearings_[i];
    if (bearing.reach > 0) {
      bearing.view = t - bearing.seen_at < timeout_ - 1e-6 ? View::seen : View::lost;
    } else {
      const bool is_faced = std::abs(wrap_angle(Glance::bearing_of(i) - facing_)) < kPi / 2;
      bearing.view = bearing.is_looked_at && is_faced ? View::blank : View::outside;
    }
    seen_ += bearing.view == View::seen ? 1 : 0;
  }
  if (seen_ < Glance::kBearings) measure_gaps();
}

void Coverage::measure_gaps() {
  const auto start = static_cast<int>(std::ranges::find(bearings_, View::seen, &Bearing::view) -
                                      bearings_.begin());
  const auto at = [&](int i) -> Bearing& { return bearings_[(start + i) % Glance::kBearings]; };
  for (int first = 0, end = 1; first < Glance::kBearings; first = end++) {
    if (at(first).view == View::seen) continue;
    while (end < Glance::kBearings && at(end).view != View::seen) ++end;
    const double gap = (end - first) * Glance::kStep;
    for (int i = first; i < end; ++i) {
      at(i).gap = static_cast<float>(gap);
      if (at(i).view == View::blank && gap < kWidestStrut) at(i).view = View::outside;
    }
  }
}

Coverage::View Coverage::view_of(Vec2 place) const {
  const Vec2 ray = place - sensor_;
  const double range = norm(ray);
  const Bearing& bearing = bearings_[Glance::index_of(quick_bearing(to_point({ray.x, ray.y, 0})))];
  if (bearing.reach > 0 && range > bearing.reach) return View::outside;
  if (bearing.view == View::seen) return View::seen;
  const double width = bearing.gap * range;
  if (width < kThinnestPole && bearing.gap < kWidestStrut) return View::seen;
  return width < kThinnestLeg ? View::outside : bearing.view;
}

std::optional<std::string> Coverage::blind_sector() const {
  constexpr int kFewestBearings = 10;
  if (seen_ == Glance::kBearings) return std::nullopt;
  const auto is_blind = [&](int i) {
    const View view = bearings_[i % Glance::kBearings].view;
    return view == View::lost || view == View::blank;
  };
  int widest = 0;
  int last = 0;
  // Twice round, for a sector that lies across the back.
  for (int i = 0, width = 0; i < 2 * Glance::kBearings; ++i) {
    width = is_blind(i) ? width + 1 : 0;
    if (width <= widest) continue;
    widest = width;
    last = i;
  }
  if (widest < kFewestBearings) return std::nullopt;
  const auto degrees = [](double index) {
    return std::lround(wrap_angle(-kPi + index * Glance::kStep) * 180 / kPi);
  };
  return fmt::format("it sees nothing from {} to {} degrees", degrees(last + 1 - widest),
                     degrees(last + 1));
}

}  // namespace retrace::safety
