#include "retrace/navigation/repeat/route_choice.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "retrace/map/narrows.hpp"

namespace retrace::navigation {
namespace {

/// Room is a wish: without it the robot tries anyway, and stops if it must.
NetworkRoute plan_with_room(const PoseGraph& graph, RouteRequest request) {
  try {
    return plan_route(graph, request);
  } catch (const NoRoute&) {
    if (request.cramped.empty()) throw;
  }
  request.cramped.clear();
  return plan_route(graph, request);
}

bool is_within_reach(const PoseGraph& graph, Spot from, Spot to) {
  constexpr double kAcrossJunction = 2;
  try {
    return plan_route(graph, {.start = {from}, .stops = {{to}}, .obeys_rules = false}).length <
           kAcrossJunction;
  } catch (const NoRoute&) {
    return false;
  }
}

}  // namespace

RouteRequest route_request(Stance start, std::vector<Stop> stops, double t, const Robot& robot,
                           const NavigationOptions& options) {
  std::vector<Span> too_narrow;
  if (options.narrows) {
    for (const Narrow& narrow : *options.narrows) too_narrow.push_back(narrow.span);
  }
  return {.start = start,
          .stops = std::move(stops),
          .robot = robot,
          .speed = options.speed,
          .now = options.network.cost == RouteCost::freshness ? std::optional(t) : std::nullopt,
          .clock = t,
          .too_narrow = std::move(too_narrow)};
}

std::vector<TripStop> RouteChoice::stops_left(const Start& start) const {
  auto next = trip_.stops.begin() +
              static_cast<std::ptrdiff_t>(std::min(start.stops_reached, trip_.stops.size() - 1));
  const auto run_of = [this](Spot spot) { return graph_.vertices()[spot.vertex].run; };
  const bool is_off_run =
      next->stop.keeps_to_run && run_of(start.stance.spot) != run_of(next->stop.spot);
  const bool is_at_entry = is_off_run && next != trip_.stops.begin() &&
                           is_within_reach(graph_, start.stance.spot, std::prev(next)->stop.spot);
  if (is_at_entry) --next;
  std::vector<TripStop> stops(next, trip_.stops.end());
  if (is_off_run) stops.front().stop.keeps_to_run = false;
  return stops;
}

RouteRequest RouteChoice::request_for(const std::vector<TripStop>& stops,
                                      const Start& start) const {
  RouteRequest request = route_request(start.stance, {}, start.t, robot_, options_);
  for (const TripStop& stop : stops) request.stops.push_back(stop.stop);
  request.clock = start.clock;
  request.blocked = blocked_;
  request.cramped = cramped_;
  request.cramped.insert(request.cramped.end(), start.cramped.begin(), start.cramped.end());
  return request;
}

std::optional<NetworkRoute> RouteChoice::try_route(std::vector<TripStop> stops,
                                                   const Start& start) {
  RouteRequest request = request_for(stops, start);
  // Obstacles that block the way to a later stop may have gone by then.
  for (;;) {
    try {
      NetworkRoute route = plan_with_room(graph_, request);
      is_partial_ = request.stops.size() < stops.size();
      trip_.stops = std::move(stops);
      why_shut_.clear();
      return route;
    } catch (const NoRoute& error) {
      if (error.stop() == 0) return std::nullopt;
      request.stops.resize(error.stop());
    }
  }
}

void RouteChoice::skip_first(std::vector<TripStop>& stops, const std::string& cause) {
  const TripStop& stop = stops.front();
  diversions_.push_back(stop.covers.empty()
                            ? fmt::format("skips stop {}: {}", stop.number + 1, cause)
                            : fmt::format("leaves out a stretch of {}: {}", stop.covers, cause));
  // A stretch has two ends.
  const bool is_entry = !stop.covers.empty() && stops.size() > 1 && stops[1].stop.keeps_to_run;
  stops.erase(stops.begin(), stops.begin() + (is_entry ? 2 : 1));
  ++skipped_;
}

std::optional<NetworkRoute> RouteChoice::choose(const Start& start) {
  return choose_among(stops_left(start), start);
}

std::optional<NetworkRoute> RouteChoice::choose_among(std::vector<TripStop> stops,
                                                      const Start& start) {
  const auto may_skip = [this](const TripStop& stop) {
    return trip_.if_blocked == IfBlocked::skip || !stop.covers.empty();
  };
  while (!stops.empty()) {
    std::optional<NetworkRoute> route = try_route(stops, start);
    if (!route && !std::exchange(blocked_, {}).empty()) continue;
    if ((!route || is_partial_) && std::ranges::none_of(stops, may_skip)) {
      RouteRequest all_open = request_for(stops, start);
      all_open.blocked.clear();
      if (route || trip_.if_blocked != IfBlocked::fail) all_open.clock = kForGood;
      plan_with_room(graph_, std::move(all_open));  // Throws where waiting is no use
    }
    if (route) return route;
    if (!may_skip(stops.front())) {
      why_shut_ = "every way to the next stop is closed";
      return std::nullopt;
    }
    skip_first(stops, "no open way leads there");
  }
  is_abandoned_ = true;
  return std::nullopt;
}

std::optional<NetworkRoute> RouteChoice::avoid(Spot spot, const Start& start) {
  if (trip_.if_blocked == IfBlocked::wait) return std::nullopt;
  std::vector<TripStop> stops = stops_left(start);
  const bool was_covering =
      std::exchange(stops.front().stop.keeps_to_run, false) && !stops.front().covers.empty();
  blocked_.push_back(spot);
  if (std::optional<NetworkRoute> route = try_route(stops, start)) {
    skipped_ += was_covering ? 1 : 0;
    diversions_.push_back(fmt::format("takes another way, {}since this one stays blocked",
                                      was_covering ? "and leaves the rest of the stretch, " : ""));
    return route;
  }
  if (trip_.if_blocked == IfBlocked::fail)
    throw InputError("the way is blocked, and there is no other");
  if (trip_.if_blocked == IfBlocked::skip) {
    skip_first(stops, "the way is blocked, and there is no other");
    return choose_among(std::move(stops), start);
  }
  // Every way has been found shut. By the next try, one of the others may have opened.
  blocked_.clear();
  return std::nullopt;
}

std::optional<NetworkRoute> RouteChoice::turn_elsewhere(const std::vector<Span>& cramped,
                                                        const Start& start) {
  constexpr std::ptrdiff_t kSpansKept = 12;
  cramped_.insert(cramped_.end(), cramped.begin(), cramped.end());
  cramped_.erase(cramped_.begin(), cramped_.end() - std::min(std::ssize(cramped_), kSpansKept));
  return try_route(stops_left(start), start);
}

bool RouteChoice::is_known_cramped(Spot spot) const {
  constexpr double kSameSpot = 0.1;
  return std::ranges::any_of(cramped_, [&](const Span& span) {
    return span.from <= graph_.moved(spot, -kSameSpot) && graph_.moved(spot, kSameSpot) <= span.to;
  });
}

void RouteChoice::forget_obstacles() {
  blocked_.clear();
  cramped_.clear();
}

}  // namespace retrace::navigation
