#include "retrace/planning/refinement.hpp"

#include <array>
#include <limits>

namespace retrace::planning {
namespace {

constexpr double kLongestEdge = 0.25;
constexpr double kShortestEdge = 0.07;
constexpr int kRungsEachSide = 3;
constexpr std::size_t kRungs = 2 * kRungsEachSide + 1;
constexpr int kMostPassesAtOneSpacing = 8;
/// Another pass at one spacing is worth it after a gain of this many spacings.
constexpr double kWorthwhileGain = 0.5;
constexpr double kNoWay = std::numeric_limits<double>::infinity();

struct Rung {
  Place place;
  double cost = kNoWay;  ///< From the start
  double yaw = 0;        ///< On arrival
  std::size_t previous = 0;
};
using Ladder = std::array<Rung, kRungs>;

Vec2 step_between(const Knot& a, const Knot& b) {
  return {b.place.p - a.place.p, b.place.q - a.place.q};
}

bool is_pinned(const Polyline& polyline, std::size_t i) {
  return i == 0 || i + 1 == polyline.size() || polyline[i].by_wormhole ||
         polyline[i + 1].by_wormhole;
}

Polyline evenly_knotted(const Polyline& polyline) {
  Polyline even{polyline.front()};
  for (std::size_t i = 1; i < polyline.size(); ++i) {
    const Place from = even.back().place;
    const Vec2 step = step_between(even.back(), polyline[i]);
    if (norm(step) < kShortestEdge && !is_pinned(polyline, i)) continue;
    const int pieces =
        polyline[i].by_wormhole ? 1 : static_cast<int>(norm(step) / kLongestEdge) + 1;
    for (int piece = 1; piece < pieces; ++piece) {
      even.push_back({{from.p + step.x * piece / pieces, from.q + step.y * piece / pieces}});
    }
    even.push_back(polyline[i]);
  }
  return even;
}

/// Reaches a rung by the cheapest free edge, checking no edge that a cheaper one makes needless.
void connect(const Problem& problem, const Ladder& before, bool is_in_the_open, Rung& rung) {
  std::array<double, kRungs> costs{};
  for (std::size_t i = 0; i < kRungs; ++i) {
    costs[i] = before[i].cost + problem.metric().edge(before[i].place, rung.place);
  }
  const auto can_drive = [&](const Rung& from) {
    if (!problem.allows(from.place, rung.place)) return false;
    if (is_in_the_open) return problem.space().contains(from.place, rung.place);
    return problem.is_free(from.place, rung.place) &&
           problem.can_turn(from.place, from.yaw, rung.place);
  };
  while (true) {
    const auto best =
        static_cast<std::size_t>(std::min_element(costs.begin(), costs.end()) - costs.begin());
    if (costs[best] == kNoWay) return;
    if (can_drive(before[best])) {
      rung.cost = costs[best];
      rung.yaw = problem.yaw_after(before[best].place, rung.place);
      rung.previous = best;
      return;
    }
    costs[best] = kNoWay;
  }
}

Ladder next_ladder(const Problem& problem, const Polyline& polyline, std::size_t i,
                   const Ladder& before, double spacing) {
  Ladder ladder;
  const Place centre = polyline[i].place;
  const bool is_in_the_open =
      problem.is_in_the_open(polyline[i - 1].place, centre, kRungsEachSide * spacing);
  if (is_pinned(polyline, i)) {
    ladder[0].place = centre;
    if (!polyline[i].by_wormhole) {
      connect(problem, before, is_in_the_open, ladder[0]);
    } else if (const Wormhole wormhole{before[0].place, centre}; problem.is_free(wormhole)) {
      ladder[0].cost = before[0].cost + problem.cost(wormhole);
      ladder[0].yaw = before[0].yaw;
    }
    return ladder;
  }
  const Vec2 along = step_between(polyline[i - 1], polyline[i + 1]);
  const Vec2 across = (spacing / norm(along)) * left_of(along);
  for (std::size_t rung = 0; rung < kRungs; ++rung) {
    const Vec2 offset = (static_cast<double>(rung) - kRungsEachSide) * across;
    const Place place{centre.p + offset.x, centre.q + offset.y};
    ladder[rung].place = place;
    if (place.p >= problem.goal().p) continue;
    if (is_in_the_open ? problem.space().contains(place) : problem.may_stand_at(place)) {
      connect(problem, before, is_in_the_open, ladder[rung]);
    }
  }
  return ladder;
}

/// The cheapest free way through ladders laid across the polyline at each of its knots.
std::optional<Polyline> best_on_lattice(const Problem& problem, const Polyline& rough,
                                        double spacing) {
  Polyline polyline = evenly_knotted(rough);
  std::vector<Ladder> ladders(polyline.size());
  ladders[0][0] = {.place = polyline[0].place, .cost = 0, .yaw = problem.start_yaw()};
  for (std::size_t i = 1; i < polyline.size(); ++i) {
    ladders[i] = next_ladder(problem, polyline, i, ladders[i - 1], spacing);
  }
  if (ladders.back()[0].cost == kNoWay) return std::nullopt;
  for (std::size_t i = polyline.size(), rung = 0; i-- > 0; rung = ladders[i][rung].previous) {
    polyline[i].place = ladders[i][rung].place;
  }
  return polyline;
}

Polyline tighten(const Problem& problem, Polyline polyline,
                 std::initializer_list<double> spacings) {
  double cost = problem.cost(polyline);
  for (const double spacing : spacings) {
    for (int pass = 0; pass < kMostPassesAtOneSpacing; ++pass) {
      std::optional<Polyline> tauter = best_on_lattice(problem, polyline, spacing);
      if (!tauter) break;
      const double gain = cost - problem.cost(*tauter);
      if (gain <= 0) break;
      polyline = std::move(*tauter);
      cost -= gain;
      if (gain < kWorthwhileGain * spacing) break;
    }
  }
  return polyline;
}

}  // namespace

Polyline refine(const Problem& problem, Polyline polyline) {
  return tighten(problem, std::move(polyline), {0.1, 0.03});
}

Polyline polish(const Problem& problem, Polyline polyline) {
  return tighten(problem, std::move(polyline), {0.01, 0.003});
}

std::optional<Polyline> mend(const Problem& problem, const Polyline& polyline) {
  for (const double spacing : {0.02, 0.07, 0.2}) {
    if (std::optional<Polyline> free = best_on_lattice(problem, polyline, spacing)) {
      return refine(problem, std::move(*free));
    }
  }
  return std::nullopt;
}

}  // namespace retrace::planning
