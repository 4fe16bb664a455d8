#include "retrace/navigation/mission/foresight.hpp"

#include <fmt/core.h>

#include <set>

#include "retrace/map/places.hpp"
#include "retrace/map/removal.hpp"
#include "retrace/navigation/repeat/route_choice.hpp"

namespace retrace::navigation {
namespace {

std::string percent(double share) { return fmt::format("{:.0f} %", 100 * share); }

}  // namespace

NetworkRoute Foresight::plan(Stance start, std::vector<Stop> stops, double clock) const {
  RouteRequest request = route_request(start, std::move(stops), 0, robot_, options_);
  request.now.reset();
  request.clock = clock;
  return plan_route(graph_, request);
}

std::optional<double> Foresight::distance(Stance start, Spot to, double clock) const {
  try {
    return plan(start, {{to}}, clock).length;
  } catch (const NoRoute&) {
    return std::nullopt;
  }
}

void Foresight::require_route(const Goal& repeat, const std::optional<Stance>& start) const {
  const Spot here = start ? start->spot : map::spot_of(graph_, {"start"});
  map::stops_of(graph_, repeat, here, covers_as_taught());
  const std::vector<RouteStep> steps = map::steps_of(graph_, repeat);
  const auto covers = [](const RouteStep& step) { return step.kind == RouteStep::Kind::cover; };
  if (repeat.if_blocked == IfBlocked::skip || std::ranges::any_of(steps, covers) ||
      (steps.empty() && !start))
    return;

  // The second lap shows whether one leads into the next.
  Goal two_laps = repeat;
  two_laps.laps = std::min(repeat.laps, 2);
  const std::vector<Stop> stops = map::stops_of(graph_, two_laps, here);
  if (map::is_cut_off(graph_, stops.front().spot))
    throw InputError("the first stop is on a way that has been removed");
  try {
    plan(start.value_or(Stance{stops.front().spot}), stops, kAfterTimedClosures);
  } catch (const NoRoute&) {
    if (start) throw;
    plan({stops.front().spot, true}, stops, kAfterTimedClosures);
  }
}

bool Foresight::has_charger() const {
  return std::ranges::any_of(graph_.markings().stations,
                             [](const auto& entry) { return entry.second.is_charger; });
}

std::optional<Foresight::Charger> Foresight::nearest_charger(Stance start, double clock) const {
  std::optional<Charger> nearest;
  for (const auto& [name, station] : graph_.markings().stations) {
    if (!station.is_charger) continue;
    const std::optional<double> length = distance(start, map::spot_of(graph_, {name}), clock);
    if (length && (!nearest || *length < nearest->distance)) nearest = {name, *length};
  }
  return nearest;
}

/// For detours, and for the seconds in which a low level is noticed and the robot turns round.
double Foresight::with_allowance(double length) const {
  return 1.1 * length + 6 * robot_.limits.speed;
}

double Foresight::furthest_round_trip(const std::vector<Stop>& stops) const {
  std::set<Spot> spots;
  for (const Stop& stop : stops) spots.insert(stop.spot);
  double furthest = 0;
  for (const Spot spot : spots) {
    std::optional<Charger> charger = nearest_charger({spot}, kForGood);
    if (!charger) charger = nearest_charger({spot, true}, kForGood);
    if (!charger && !map::is_cut_off(graph_, spot))
      throw InputError("no way leads back to a charger from " + map::spot_in_words(graph_, spot));
    if (!charger) continue;
    const double out = distance({map::spot_of(graph_, {charger->place})}, spot, kForGood)
                           .value_or(charger->distance);
    furthest = std::max(furthest, out + with_allowance(charger->distance));
  }
  return furthest;
}

// With a charger a job may take any number of charges, so long as each of its stops is within one.
void Foresight::require_charge(const Goal& repeat, const std::optional<Stance>& start) const {
  const std::optional<double> level = battery_.level();
  if (!level) return;
  const BatteryOptions& limits = options_.battery;
  const double cost = battery_.charge_per_metre().value_or(0);
  std::vector<Stop> stops =
      map::stops_of(graph_, repeat, start ? start->spot : Spot{}, covers_as_taught());
  if (has_charger()) {
    const double length = furthest_round_trip(stops);
    // A robot that is low before it has got there would never get there.
    const double usable = std::min(limits.full - limits.reserve, 2 * (limits.full - limits.low));
    if (cost * length <= usable) return;
    throw InputError(
        fmt::format("the furthest stop and the way back to a charger are {:.0f} m, which take {} "
                    "of the battery; a charge has {} to spend",
                    length, percent(cost * length), percent(usable)));
  }
  const Stance from = start.value_or(Stance{stops.front().spot});
  double length = 0;
  try {
    const NetworkRoute out = plan(from, std::move(stops), kForGood);
    const Pass& last = out.passes.back();
    length = out.length +
             distance({last.to, last.turned_about}, from.spot, kForGood).value_or(out.length);
  } catch (const NoRoute&) {
    length = 0;  // It has stops to skip, or fails for that cause
  }
  if (cost * length < *level - limits.reserve) return;
  throw InputError(
      fmt::format("the battery is at {} with a reserve of {}, and the {:.0f} m there and back take "
                  "{}; no place is a charger",
                  percent(*level), percent(limits.reserve), length,
                  cost > 0 ? percent(cost * length) : "more"));
}

std::optional<std::string> Foresight::need_to_charge(Stance stance, double clock) const {
  const std::optional<double> level = battery_.level();
  if (!level || !battery_.is_steady() || !has_charger()) return std::nullopt;
  const BatteryOptions& limits = options_.battery;
  if (*level < limits.low) return fmt::format("the battery is low, at {}", percent(*level));
  const std::optional<double> cost = battery_.charge_per_metre();
  const std::optional<Charger> charger = cost ? nearest_charger(stance, clock) : std::nullopt;
  if (!cost || !charger || *level - *cost * with_allowance(charger->distance) > limits.reserve)
    return std::nullopt;
  return fmt::format("the battery is at {}, and the charger is {:.0f} m away", percent(*level),
                     charger->distance);
}

}  // namespace retrace::navigation
