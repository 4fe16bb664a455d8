#include "retrace/navigation/mission/fleet/itinerary.hpp"

#include <fmt/format.h>

#include <utility>

#include "retrace/map/names.hpp"
#include "retrace/map/narrows.hpp"
#include "retrace/map/overlaps.hpp"
#include "retrace/map/places.hpp"
#include "retrace/map/roadmap.hpp"
#include "retrace/map/spans.hpp"
#include "retrace/navigation/repeat/route_choice.hpp"

namespace retrace::navigation {
namespace {

constexpr const char* kNoRoute = "noRouteError";
constexpr const char* kUnfit = "orderError";
/// How far a position may be from what it is to name, where its node gives no tolerance, m.
constexpr double kOnNetwork = 0.25;

[[noreturn]] void refuse_node(const char* type, const OrderNode& node, const std::string& cause) {
  throw OrderRefusal(
      {type, fmt::format("node {} {}", map::in_quotes(node.id), cause), {{"nodeId", node.id}}});
}

[[noreturn]] void refuse_edge(const char* type, const OrderEdge& edge, const std::string& cause) {
  throw OrderRefusal(
      {type, fmt::format("edge {} {}", map::in_quotes(edge.id), cause), {{"edgeId", edge.id}}});
}

double length_of_way(const PoseGraph& graph, const std::vector<Pass>& way) {
  double length = 0;
  for (const Pass& pass : way) length += map::length_of(graph, map::span_of(pass));
  return length;
}

bool is_at(const PoseGraph& graph, const Leg& leg, Spot spot) {
  const auto is_near = [&](Spot other) {
    return graph.moved(spot, -kOnNetwork) <= other && other <= graph.moved(spot, kOnNetwork);
  };
  return is_near(leg.stop.spot) || (leg.twin && is_near(*leg.twin));
}

double furthest_from(const std::vector<Vec2>& line, const std::vector<Vec2>& points) {
  double furthest = 0;
  for (const Vec2 point : points) {
    double least = distance(point, line.front());
    for (std::size_t i = 1; i < line.size(); ++i)
      least = std::min(least, distance(point, lerp(line[i - 1], line[i],
                                                   nearest_share(point, line[i - 1], line[i]))));
    furthest = std::max(furthest, least);
  }
  return furthest;
}

}  // namespace

std::deque<Leg> Itinerary::legs_of(const Order& order, const std::optional<Spot>& start) const {
  std::deque<Leg> legs;
  for (const OrderNode& node : order.nodes) legs.push_back(place(node));
  const std::vector<Span> way_in =
      start ? approach(*start, order.nodes.front(), legs.front()) : std::vector<Span>{};
  legs.front().from = start.value_or(legs.front().stop.spot);
  legs.front().stop.lane = std::make_shared<const Lane>(Lane{.spans = way_in});
  for (std::size_t i = 1; i < legs.size(); ++i) {
    const OrderEdge& edge = order.edges[i - 1];
    Leg& leg = legs[i];
    const std::vector<Pass> way = way_of(edge, legs[i - 1], leg);
    require_passable(edge, way);
    require_same_line(edge, way);
    Lane lane = lane_of(edge, way, order.knows_corridors);
    if (i == 1) lane.spans.insert(lane.spans.end(), way_in.begin(), way_in.end());
    leg.stop.lane = std::make_shared<const Lane>(std::move(lane));
    leg.from = way.empty() ? leg.stop.spot : way.front().from;
    leg.length = length_of_way(graph_, way);
    // A junction is reached at whichever of its two spots the way leads to.
    if (leg.twin && !way.empty() && is_at(graph_, {.stop = {*leg.twin}}, way.back().to))
      std::swap(leg.stop.spot, *leg.twin);
  }
  for (std::size_t i = 0; i < legs.size(); ++i) face(order.nodes[i], legs[i]);
  return legs;
}

Leg Itinerary::place(const OrderNode& node) const {
  const std::string& map_id = options_.fleet.map_id;
  if (node.position && node.map != map_id)
    refuse_node(kUnfit, node,
                fmt::format("is on the map {}, and the one in use is {}", map::in_quotes(node.map),
                            map::in_quotes(map_id)));
  const std::optional<map::RoadNode> known = map::node_called(graph_, node.id);
  if (!known && !node.position)
    refuse_node(kNoRoute, node, "is no place or junction of the map, and has no position");
  Leg leg{.stop = {known ? known->spot : frame_.nearest(*node.position)}};
  if (known) leg.twin = known->twin;
  if (known && known->is_place) leg.station = map::station_of(graph_, {node.id});
  if (!node.position) return leg;
  // Where a name and a position disagree, the master has another map or another frame.
  const double gap = distance(*node.position, position_of(leg));
  if (gap > std::max(node.tolerance, known ? options_.fleet.node_distance : kOnNetwork))
    refuse_node(kNoRoute, node,
                fmt::format("lies {:.2f} m from {}", gap,
                            known ? "where the map has it" : "the nearest taught way"));
  return leg;
}

std::vector<Pass> Itinerary::way_of(const OrderEdge& edge, const Leg& from, const Leg& to) const {
  if (const std::optional<Pass> exported = map::way_called(graph_, edge.id)) {
    if (!is_at(graph_, from, exported->from) || !is_at(graph_, to, exported->to))
      refuse_edge(kNoRoute, edge, "is a way of the map that does not lead between its nodes");
    return {*exported};
  }
  try {
    return map::shortest_way(graph_, from.stop.spot, to.stop.spot);
  } catch (const NoRoute&) {
    refuse_edge(kNoRoute, edge, "leaves the network: no taught way leads between its nodes");
  }
}

void Itinerary::require_passable(const OrderEdge& edge, const std::vector<Pass>& way) const {
  constexpr double kSliver = 0.01;
  if (edge.height && robot_.height > *edge.height)
    refuse_edge(kUnfit, edge, fmt::format("is too low for this robot's {} m", robot_.height));
  for (const Pass& pass : way) {
    const OneWay against = pass.to < pass.from ? OneWay::as_taught : OneWay::against_teach;
    map::for_each_piece(graph_, map::span_of(pass), [&](Span piece, const Rules& rules) {
      const char* bar = rules.is_removed                       ? "has been removed"
                        : rules.is_closed(kAfterTimedClosures) ? "is closed"
                        : rules.one_way == against             ? "is one way, and the other"
                                                               : nullptr;
      if (bar != nullptr && map::length_of(graph_, piece) > kSliver)
        refuse_edge(kNoRoute, edge,
                    fmt::format("{}, at {}", bar, map::spot_in_words(graph_, piece.from)));
    });
    if (const Narrow* narrow = map::narrow_on(*options_.narrows, map::span_of(pass)))
      refuse_edge(kNoRoute, edge,
                  fmt::format("is too narrow for this robot, with {:.2f} m at {}", narrow->width,
                              map::spot_in_words(graph_, narrow->span.from)));
  }
}

void Itinerary::require_same_line(const OrderEdge& edge, const std::vector<Pass>& way) const {
  constexpr double kSpacing = 1;
  if (edge.line.empty() || way.empty()) return;
  const std::vector<Vec2> taught = frame_.line_of(way, kSpacing);
  const double gap = std::max(furthest_from(taught, edge.line), furthest_from(edge.line, taught));
  if (gap > options_.fleet.node_distance)
    refuse_edge(kNoRoute, edge, fmt::format("has a trajectory {:.2f} m from the taught way", gap));
}

Lane Itinerary::lane_of(const OrderEdge& edge, const std::vector<Pass>& way,
                        bool knows_corridors) const {
  Lane lane{.reverses = edge.reverses, .may_turn = edge.may_turn, .speed_limit = edge.speed};
  for (const std::vector<Pass>& passes : {way, map::overlaps_of(graph_, way)}) {
    for (const Pass& pass : passes) lane.spans.push_back(map::span_of(pass));
  }
  const FleetDetours detours = options_.fleet.detours;
  if (detours == FleetDetours::never || (detours == FleetDetours::by_version && knows_corridors))
    lane.sides = Lane::Sides{};
  if (!edge.corridor) return lane;
  const Footprint& body = robot_.footprint;
  const double half_width = edge.corridor->bounds_body ? std::max(body.high().y, -body.low().y) : 0;
  lane.sides = Lane::Sides{edge.corridor->left - half_width, edge.corridor->right - half_width};
  if (std::min(lane.sides->left, lane.sides->right) < 0)
    refuse_edge(kUnfit, edge,
                fmt::format("has a corridor that leaves less than {} m at a side", half_width));
  return lane;
}

std::vector<Span> Itinerary::approach(Spot start, const OrderNode& node, const Leg& leg) const {
  const RouteRequest request{
      .start = {start}, .stops = {{leg.stop.spot}}, .obeys_rules = false, .is_shortest = true};
  std::vector<Span> spans;
  try {
    const NetworkRoute route = plan_route(graph_, request);
    // A bend makes the way longer than the distance.
    if (route.length > 2 * std::max(node.tolerance, options_.fleet.node_distance)) return {};
    for (const Pass& pass : route.passes) spans.push_back(map::span_of(pass));
  } catch (const NoRoute&) {
    return {};
  }
  return spans;
}

void Itinerary::face(const OrderNode& node, Leg& leg) const {
  constexpr double kAlongWay = 0.2;
  if (!node.yaw || node.yaw_tolerance >= kPi - kAlongWay) return;
  const double yaw = wrap_angle(*node.yaw - frame_.pose_of(leg.stop.spot).yaw);
  leg.yaw = yaw;
  leg.must_turn = std::abs(std::remainder(yaw, kPi)) > std::max(node.yaw_tolerance, kAlongWay);
  if (!leg.must_turn) leg.stop.turned_about = std::cos(yaw) < 0;
  const bool can_turn = !robot_.is_car() && graph_.runs().front().sensor != Sensor::stereo &&
                        !graph_.rules().after(leg.stop.spot).no_turning;
  if (leg.must_turn && !can_turn)
    refuse_node(kUnfit, node, "has a theta across the way, and the robot cannot turn there");
}

void Itinerary::require_drivable(const Order& order, const std::deque<Leg>& legs, std::size_t first,
                                 const std::optional<Stance>& start) const {
  std::vector<Stop> stops;
  for (std::size_t i = first; i < legs.size(); ++i) stops.push_back(legs[i].stop);
  if (stops.empty()) return;
  const auto require_from = [&](Stance stance) {
    RouteRequest request = route_request(stance, stops, 0, robot_, options_);
    request.clock = kAfterTimedClosures;
    std::size_t reached = 0;
    try {
      for (const Pass& pass : plan_route(graph_, request).passes) {
        if (std::exchange(reached, pass.stops_reached) == pass.stops_reached) continue;
        if (stops[reached - 1].turned_about.value_or(pass.turned_about) != pass.turned_about)
          refuse_node(kUnfit, order.nodes[first + reached - 1],
                      "has a theta that the robot cannot turn to");
      }
    } catch (const NoRoute& error) {
      refuse_node(
          kNoRoute, order.nodes[first + error.stop()],
          "cannot be reached without a turn or a reversal that this robot cannot make there");
    }
  };
  if (start) return require_from(*start);
  try {
    require_from({legs[first].from, false});
  } catch (const OrderRefusal&) {
    require_from({legs[first].from, true});
  }
}

}  // namespace retrace::navigation
