#include "retrace/map/painting.hpp"

#include <fmt/core.h>

#include "retrace/map/calendar.hpp"
#include "retrace/map/names.hpp"
#include "retrace/map/overlaps.hpp"
#include "retrace/map/places.hpp"
#include "retrace/map/spans.hpp"

namespace retrace::map {
namespace {

constexpr double kWidestCorridor = 50;
constexpr double kLeastSpeedLimit = 0.05;
constexpr std::size_t kMostTags = 32;

void require_sound_paint(const Goal& paint) {
  if (!paint.left && !paint.right && !paint.speed && !paint.tags && !paint.gate && !paint.one_way &&
      !paint.no_turning && !paint.no_reversing && !paint.no_leaving)
    throw InputError("painting needs a width or a speed, or another rule");
  if (!(paint.left.value_or(0) <= kWidestCorridor && paint.right.value_or(0) <= kWidestCorridor))
    throw InputError(fmt::format("a corridor may be {} m wide at the most", kWidestCorridor));
  if (paint.speed &&
      !(*paint.speed < 0 || (*paint.speed >= kLeastSpeedLimit && *paint.speed <= 50)))
    throw InputError(fmt::format("a speed limit must be from {} to 50 m/s", kLeastSpeedLimit));
  if (paint.gate && !paint.gate->empty()) require_name("a gate's", *paint.gate);
  if (!paint.tags) return;
  if (paint.tags->size() > kMostTags)
    throw InputError(fmt::format("a stretch may have {} tags at the most", kMostTags));
  for (const std::string& tag : *paint.tags) require_name("a tag's", tag);
}

std::vector<std::string> sorted_tags(std::vector<std::string> tags) {
  for (std::string& tag : tags) tag = canonical(tag);
  std::ranges::sort(tags);
  tags.erase(std::unique(tags.begin(), tags.end()), tags.end());
  return tags;
}

void apply_paint(const Goal& paint, bool is_backwards, bool swaps_sides, Rules& rules) {
  const auto limit = [](std::optional<double>& field, const std::optional<double>& value) {
    if (value) field = *value < 0 ? std::nullopt : value;
  };
  limit(swaps_sides ? rules.right : rules.left, paint.left);
  limit(swaps_sides ? rules.left : rules.right, paint.right);
  limit(rules.speed_limit, paint.speed);
  if (paint.tags) rules.tags = sorted_tags(*paint.tags);
  if (paint.gate) rules.gate = canonical(*paint.gate);
  if (paint.one_way) rules.one_way = is_backwards ? OneWay::against_teach : OneWay::as_taught;
  if (paint.one_way == false) rules.one_way = OneWay::none;
  rules.no_turning = paint.no_turning.value_or(rules.no_turning);
  rules.no_reversing = paint.no_reversing.value_or(rules.no_reversing);
  rules.no_leaving = paint.no_leaving.value_or(rules.no_leaving);
}

/// The passes themselves come last, so that they have the last word.
std::vector<Pass> with_overlaps(const PoseGraph& graph, const std::vector<Pass>& passes) {
  std::vector<Pass> all = overlaps_of(graph, passes);
  all.insert(all.end(), passes.begin(), passes.end());
  return all;
}

}  // namespace

NetworkRoute route_to_paint(const PoseGraph& graph, const Goal& goal) {
  if (goal.targets.size() < 2)
    throw InputError(fmt::format("{} needs at least two places",
                                 goal.kind == GoalKind::paint ? "painting" : name_of(goal.kind)));
  RouteRequest request{.start = {spot_of(graph, goal.targets.front())}, .obeys_rules = false};
  for (const Target& target : goal.targets) request.stops.push_back({spot_of(graph, target)});
  NetworkRoute route = plan_route(graph, request);
  if (route.length < 0.01)
    throw InputError("the places are one and the same, so no way lies between them");
  return route;
}

std::vector<Pass> passes_to_shut(const PoseGraph& graph, const Goal& goal) {
  constexpr double kBesideJunction = 0.5;
  std::vector<Pass> passes = route_to_paint(graph, goal).passes;
  std::erase_if(passes, [](const Pass& pass) { return pass.from == pass.to; });
  const auto is_stub = [&](const Pass& pass) {
    return length_of(graph, span_of(pass)) < kBesideJunction;
  };
  if (passes.size() > 1 && is_stub(passes.front()) && passes[0].to != passes[1].from)
    passes.erase(passes.begin());
  if (passes.size() > 1 && is_stub(passes.back()) && passes.rbegin()[1].to != passes.back().from)
    passes.pop_back();
  return passes;
}

void paint_ways(const PoseGraph& graph, const Goal& paint, RuleMap& rules) {
  require_sound_paint(paint);
  const bool bars_way = (paint.gate && !paint.gate->empty()) || paint.one_way == true;
  for (const Pass& pass : with_overlaps(
           graph, bars_way ? passes_to_shut(graph, paint) : route_to_paint(graph, paint).passes)) {
    const auto [from, to] = span_of(pass);
    const bool is_backwards = pass.to < pass.from;
    for (VertexId vertex = from.vertex; vertex <= to.vertex; ++vertex) {
      const Way& way = graph.ways()[vertex];
      const bool swaps_sides = is_backwards != (way.reversed > way.length / 2);
      rules.change({std::max(from, Spot{vertex}), std::min(to, Spot{vertex + 1})},
                   [&](Rules& here) { apply_paint(paint, is_backwards, swaps_sides, here); });
    }
  }
}

void close_ways(const PoseGraph& graph, const Goal& goal, double clock, RuleMap& rules) {
  std::optional<double> until;
  if (goal.kind == GoalKind::close) {
    until = goal.within ? clock + *goal.within : goal.until.value_or(kForGood);
    if (!(*until > clock && *until <= kForGood))
      throw InputError("the closure must end after now, which is " + time_in_words(clock));
  }
  for (const Pass& pass : with_overlaps(
           graph, until ? passes_to_shut(graph, goal) : route_to_paint(graph, goal).passes))
    rules.change(span_of(pass), [until](Rules& here) { here.closed_until = until; });
}

}  // namespace retrace::map
