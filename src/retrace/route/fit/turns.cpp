#include "retrace/route/fit/turns.hpp"

#include <algorithm>
#include <tuple>

namespace retrace::route {

std::vector<TightTurn> tight_turns(std::span<const Waypoint> route, double least_radius) {
  // Each stretch turns this far, so that jitter in the yaw is not taken for a turn.
  constexpr double kStretchTurn = 0.2;
  constexpr double kRounding = 0.98;
  std::vector<double> along(route.size());
  std::vector<double> yaw(route.size());
  std::vector<TightTurn> turns;
  double last_tight = -HUGE_VAL;
  std::size_t from = 0;
  for (std::size_t i = 1; i < route.size(); ++i) {
    const double chord = distance(route[i - 1].pose.position, route[i].pose.position);
    const double turn = wrap_angle(route[i].pose.yaw - route[i - 1].pose.yaw);
    along[i] =
        along[i - 1] + (std::abs(turn) > 1e-6 ? chord * turn / (2 * std::sin(turn / 2)) : chord);
    yaw[i] = yaw[i - 1] + turn;
    const auto has_turned = [&](std::size_t since) {
      return std::abs(yaw[i] - yaw[since]) >= kStretchTurn;
    };
    while (from + 1 < i &&
           (has_turned(from + 1) || along[i] - along[from + 1] > kStretchTurn * least_radius))
      ++from;
    if (!has_turned(from)) continue;

    const TightTurn here{.place = route[(from + i) / 2].pose.position,
                         .along = along[(from + i) / 2],
                         .radius = (along[i] - along[from]) / std::abs(yaw[i] - yaw[from])};
    if (here.radius >= kRounding * least_radius) continue;
    if (along[from] > last_tight + least_radius) turns.push_back(here);
    if (here.radius < turns.back().radius) turns.back() = here;
    last_tight = along[i];
  }
  std::sort(turns.begin(), turns.end(), [](const TightTurn& a, const TightTurn& b) {
    return std::tie(a.radius, a.along) < std::tie(b.radius, b.along);
  });
  return turns;
}

}  // namespace retrace::route
