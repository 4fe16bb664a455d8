#include "retrace/map/routing.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <queue>

#include "retrace/map/removal.hpp"
#include "retrace/map/route_time.hpp"
#include "retrace/map/spans.hpp"

// The search runs over the few spots that matter (junctions, stops, blockages), each with the
// robot's two facings, and a whole stretch between two of them is one move.

namespace retrace {
namespace {

constexpr double kImpassable = std::numeric_limits<double>::infinity();
/// Costs are in metres of ordinary driving.
constexpr double kCostOfTurningAbout = 4;
constexpr double kCostOfUntaughtReversing = 5;
constexpr double kCostOfJunction = 0.05;
/// The corridor lets a car cut a taught turn that is this much tighter than its own.
constexpr double kCarsTightestShare = 0.5;
/// Less than this of a stretch against its direction is the noise of standing still, m.
constexpr double kNoReversing = 0.08;
constexpr double kNoLength = 0.005;
constexpr double kOvershoot = 0.15;
/// A robot stands only near a stop, so it may have to drive this far beside its lane, m.
constexpr double kOffLane = 1;
constexpr double kCostOffLane = 100;
constexpr double kDay = 86400;

/// From 1 for a way just driven, to 3 for one last driven long ago and half a day off.
double staleness(double age) {
  constexpr double kHalfForgotten = 7 * kDay;
  return 1 + age / (age + kHalfForgotten) + std::abs(std::remainder(age, kDay)) / (kDay / 2);
}

/// What lies between two neighbouring nodes of a run.
struct Stretch {
  double forward = 0;  ///< As taught, m
  double reversed = 0;
  double weighted = 0;           ///< The length, with staleness
  bool is_too_tight = false;     ///< To turn along, or to pass
  const Rules* rules = nullptr;  ///< Null for one of no length

  double reversing(bool backwards, bool turned_about) const {
    return backwards == turned_about ? reversed : forward;
  }
};

/// A robot that turns at the end of a stretch would swing into it.
std::vector<Span> spans_without_turns(const PoseGraph& graph, const RouteRequest& request) {
  std::vector<Span> spans = request.cramped;
  if (!request.obeys_rules) return spans;
  const double reach = request.robot.footprint.radius();
  const auto forbids = [](const Rules& rules) { return rules.no_turning || !rules.gate.empty(); };
  for (const Span& span : map::spans_where(graph, forbids))
    spans.push_back({graph.moved(span.from, -reach), graph.moved(span.to, reach)});
  return spans;
}

bool route_alike(const Rules& a, const Rules& b) {
  return a.one_way == b.one_way && a.no_reversing == b.no_reversing &&
         a.closed_until == b.closed_until && a.is_removed == b.is_removed;
}

class RouteSearch {
 public:
  RouteSearch(const PoseGraph& graph, const RouteRequest& request)
      : graph_(graph),
        request_(request),
        unturnable_(spans_without_turns(graph, request)),
        nodes_(request.blocked) {
    nodes_.push_back(request.start.spot);
    for (const Span& span : unturnable_) nodes_.insert(nodes_.end(), {span.from, span.to});
    for (const Span& span : request.too_narrow) nodes_.insert(nodes_.end(), {span.from, span.to});
    for (const auto& [spot, rules] : graph.rules().changes()) {
      if (spot.vertex < graph.vertices().size() && !route_alike(rules, graph.rules().before(spot)))
        nodes_.push_back(spot);
    }
    for (const Stop& stop : request.stops) nodes_.push_back(stop.spot);
    for (const Edge& edge : graph.edges()) {
      if (edge.kind != EdgeKind::spatial) continue;
      nodes_.push_back({edge.from, edge.from_along});
      nodes_.push_back({edge.to, edge.to_along});
    }
    std::sort(nodes_.begin(), nodes_.end());
    nodes_.erase(std::unique(nodes_.begin(), nodes_.end()), nodes_.end());
    moves_.resize(2 * nodes_.size());
    find_way_out();
    for (std::size_t node = 0; node < nodes_.size(); ++node) add_moves_at(node);
    for (const Edge& edge : graph.edges()) {
      if (edge.kind == EdgeKind::spatial) add_junction(edge);
    }
  }

  std::vector<Pass> run() const {
    // The best way to a stop depends on the facing that is wanted there, so both are kept.
    std::array<double, 2> costs{kImpassable, kImpassable};
    costs.at(request_.start.turned_about ? 1 : 0) = 0;
    std::size_t node = node_of(request_.start.spot);
    std::vector<std::array<States, 2>> legs;
    for (const Stop& stop : request_.stops) {
      legs.push_back(search(node, stop, costs));
      node = node_of(stop.spot);
      if (std::min(costs[0], costs[1]) == kImpassable) refuse(legs.size() - 1);
      if (stop.turned_about && costs.at(*stop.turned_about ? 1 : 0) != kImpassable)
        costs.at(*stop.turned_about ? 0 : 1) = kImpassable;
    }
    std::vector<const States*> chosen(legs.size());
    std::size_t facing = costs[1] < costs[0] ? 1 : 0;
    for (std::size_t leg = legs.size(); leg-- > 0;) {
      chosen[leg] = &legs[leg].at(facing);
      facing = chosen[leg]->front().state % 2;
    }
    return passes_of(chosen);
  }

 private:
  /// A state is twice a node's index, plus one where the robot is turned about.
  struct Move {
    std::size_t state = 0;
    double cost = 0;
    bool crosses = false;  ///< A junction
    double length = 0;
    double reversing = 0;  ///< How much of that
  };
  using States = std::vector<Move>;

  std::size_t node_of(Spot spot) const {
    return static_cast<std::size_t>(std::lower_bound(nodes_.begin(), nodes_.end(), spot) -
                                    nodes_.begin());
  }
  RunId run_of(std::size_t node) const { return graph_.vertices()[nodes_[node].vertex].run; }

  /// A camera knows a way only as it looked in the teach.
  bool must_face_as_taught() const { return graph_.runs().front().sensor == Sensor::stereo; }

  Stretch stretch_after(std::size_t node) const {
    Stretch stretch;
    const double tightest = kCarsTightestShare * request_.robot.least_turn_radius();
    for_each_way(graph_, {nodes_[node], nodes_[node + 1]}, [&](VertexId vertex, double length) {
      const Way& way = graph_.ways()[vertex];
      const double share = way.length > 0 ? std::min(1.0, way.reversed / way.length) : 0;
      stretch.reversed += share * length;
      stretch.forward += (1 - share) * length;
      const double age = request_.now ? std::abs(*request_.now - way.driven_at) : 0;
      stretch.weighted += staleness(age) * length;
      stretch.is_too_tight |= way.tightest < tightest && length > kNoReversing;
    });
    stretch.is_too_tight |= std::ranges::any_of(request_.too_narrow, [&](const Span& span) {
      return span.from <= nodes_[node] && nodes_[node + 1] <= span.to;
    });
    if (stretch.forward + stretch.reversed > kNoLength)
      stretch.rules = &graph_.rules().after(nodes_[node]);
    return stretch;
  }

  bool is_shut(const Rules& rules) const {
    return rules.is_removed || (request_.obeys_rules && rules.is_closed(request_.clock));
  }

  /// The nodes from the start to the nearest at which an open way or a junction begins.
  void find_way_out() {
    const std::size_t start = way_out_ = node_of(request_.start.spot);
    const RuleMap& rules = graph_.rules();
    if (!request_.obeys_rules ||
        (!is_shut(rules.after(nodes_[start])) && !is_shut(rules.before(nodes_[start]))))
      return;
    const auto is_junction = [&](Spot spot) {
      return std::ranges::any_of(graph_.edges(), [spot](const Edge& edge) {
        return edge.kind == EdgeKind::spatial &&
               (Spot{edge.from, edge.from_along} == spot || Spot{edge.to, edge.to_along} == spot);
      });
    };
    double least = kImpassable;
    for (const bool backwards : {false, true}) {
      for (std::size_t node = start; node < nodes_.size() && run_of(node) == run_of(start);
           backwards ? --node : ++node) {
        const Spot spot = nodes_[node];
        const bool leads_on = !is_shut(rules.ahead(spot, backwards)) &&
                              graph_.moved(spot, backwards ? -1 : 1) != spot;
        if (!leads_on && !is_junction(spot)) continue;
        const double length = std::abs(graph_.station_of(spot) - graph_.station_of(nodes_[start]));
        if (length < least) way_out_ = node;
        least = std::min(least, length);
        break;
      }
    }
  }

  bool allows(const Stretch& stretch, std::size_t from, std::size_t to) const {
    if (stretch.rules == nullptr) return true;
    const std::size_t start = node_of(request_.start.spot);
    const bool leaves =
        to > from ? start <= from && to <= way_out_ : start >= from && to >= way_out_;
    if (is_shut(*stretch.rules) && !leaves) return false;
    const OneWay against = to > from ? OneWay::against_teach : OneWay::as_taught;
    // A robot that has stopped just past the start of a one-way stretch is not bound to all of it.
    const bool is_overshoot = from == start && stretch.forward + stretch.reversed < kOvershoot;
    return !request_.obeys_rules || stretch.rules->one_way != against || is_overshoot;
  }

  bool may_turn_at(Spot spot) const {
    return std::ranges::none_of(unturnable_, [&](const Span& span) {
      if (spot < span.from || span.to < spot) return false;
      // The end of a run cuts a span short, and gives no room.
      const bool is_way_in = (spot == span.from && graph_.moved(spot, -1) != spot) ||
                             (spot == span.to && graph_.moved(spot, 1) != spot);
      return !is_way_in;
    });
  }

  double cost_of(const Stretch& stretch, bool backwards, bool turned_about) const {
    if (request_.is_shortest) return stretch.forward + stretch.reversed;
    const double reversing = stretch.reversing(backwards, turned_about);
    const bool is_forbidden =
        request_.obeys_rules && stretch.rules != nullptr && stretch.rules->no_reversing;
    const bool can_reverse = request_.robot.limits.reverse_speed > 0 && !is_forbidden;
    if (stretch.is_too_tight || (!can_reverse && reversing > kNoReversing)) return kImpassable;
    const bool is_as_taught = !backwards && !turned_about;
    return stretch.weighted + (is_as_taught ? 0 : (kCostOfUntaughtReversing - 1) * reversing);
  }

  void add_moves_at(std::size_t node) {
    if (std::count(request_.blocked.begin(), request_.blocked.end(), nodes_[node]) > 0) return;
    if (!request_.robot.is_car() && may_turn_at(nodes_[node]) && !must_face_as_taught()) {
      moves_[2 * node].push_back({2 * node + 1, kCostOfTurningAbout});
      moves_[2 * node + 1].push_back({2 * node, kCostOfTurningAbout});
    }
    for (const bool backwards : {false, true}) {
      const std::size_t other = backwards ? node - 1 : node + 1;
      if (other >= nodes_.size() || run_of(other) != run_of(node)) continue;
      const Stretch stretch = stretch_after(std::min(node, other));
      if (!allows(stretch, node, other)) continue;
      for (const std::size_t facing : {0, 1}) {
        moves_[2 * node + facing].push_back(
            {.state = 2 * other + facing,
             .cost = cost_of(stretch, backwards, facing == 1),
             .length = stretch.forward + stretch.reversed,
             .reversing = stretch.reversing(backwards, facing == 1)});
      }
    }
  }

  void add_junction(const Edge& edge) {
    const std::size_t from = node_of({edge.from, edge.from_along});
    const std::size_t to = node_of({edge.to, edge.to_along});
    if (request_.is_shortest) {
      moves_[2 * from].push_back({2 * to, kCostOfJunction, true});
      moves_[2 * to].push_back({2 * from, kCostOfJunction, true});
      return;
    }
    const bool may_turn =
        !request_.robot.is_car() && may_turn_at(nodes_[from]) && may_turn_at(nodes_[to]);
    for (const std::size_t here : {0, 1}) {
      for (const std::size_t there : {0, 1}) {
        const double turn = std::abs(wrap_angle(edge.turn + (here == there ? 0 : kPi)));
        if (!may_turn && turn > kSmoothJunctionAngle) continue;
        if (must_face_as_taught() && here + there > 0) continue;
        const double cost = kCostOfJunction + kCostOfTurningAbout * turn / kPi;
        moves_[2 * from + here].push_back({2 * to + there, cost, true});
        moves_[2 * to + there].push_back({2 * from + here, cost, true});
      }
    }
  }

  /// How much of a move is beside a stop's lane, or on it in a manner that it forbids, m.
  double off_lane(const Stop& stop, std::size_t start, std::size_t node, const Move& move) const {
    if (!stop.lane || move.crosses) return 0;
    const Lane& lane = *stop.lane;
    const std::size_t other = move.state / 2;
    if (other == node)
      return lane.may_turn || node == start || nodes_[node] == stop.spot ? 0 : kImpassable;
    double on_lane = 0;
    for (const Span& span : lane.spans) {
      const Span shared{std::max(span.from, nodes_[std::min(node, other)]),
                        std::min(span.to, nodes_[std::max(node, other)])};
      if (shared.from < shared.to) on_lane += map::length_of(graph_, shared);
    }
    double wrong_way = 0;
    if (lane.reverses) wrong_way = *lane.reverses ? move.length - move.reversing : move.reversing;
    return std::max(move.length - on_lane, wrong_way);
  }

  /// Dijkstra's search. `costs` are those of each facing at `from`, and then at the stop.
  std::array<States, 2> search(std::size_t from, const Stop& stop,
                               std::array<double, 2>& costs) const {
    const std::size_t none = moves_.size();
    States reached_from(moves_.size(), {none, kImpassable});
    std::vector<double> strayed(moves_.size());
    using Entry = std::pair<double, std::size_t>;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> open;
    for (const std::size_t facing : {0, 1}) {
      reached_from[2 * from + facing].cost = costs.at(facing);
      open.emplace(costs.at(facing), 2 * from + facing);
    }
    while (!open.empty()) {
      const auto [cost, state] = open.top();
      open.pop();
      if (cost > reached_from[state].cost) continue;
      for (const Move& move : moves_[state]) {
        if (move.crosses && stop.keeps_to_run) continue;
        const double off = off_lane(stop, from, state / 2, move);
        const double total = cost + move.cost + kCostOffLane * off;
        if (strayed[state] + off > kOffLane || !(total < reached_from[move.state].cost)) continue;
        reached_from[move.state] = {state, total, move.crosses};
        strayed[move.state] = strayed[state] + off;
        open.emplace(total, move.state);
      }
    }
    std::array<States, 2> ways;
    for (const std::size_t facing : {0, 1}) {
      States& way = ways.at(facing);
      std::size_t state = 2 * node_of(stop.spot) + facing;
      costs.at(facing) = reached_from[state].cost;
      for (; state != none; state = reached_from[state].state) {
        way.push_back({.state = state, .crosses = reached_from[state].crosses});
      }
      std::reverse(way.begin(), way.end());
    }
    return ways;
  }

  std::vector<Pass> passes_of(const std::vector<const States*>& legs) const {
    const auto& [start, turned_about] = request_.start;
    std::vector<Pass> passes{{start, start, turned_about}};
    for (std::size_t leg = 0; leg < legs.size(); ++leg) {
      const std::shared_ptr<const Lane>& lane = passes.back().lane = request_.stops[leg].lane;
      for (std::size_t i = 1; i < legs[leg]->size(); ++i) {
        const Move& move = (*legs[leg])[i];
        const Spot spot = nodes_[move.state / 2];
        const bool facing = move.state % 2 == 1;
        const Pass last = passes.back();
        if (move.crosses || facing != last.turned_about) {
          passes.push_back({spot, spot, facing, leg, lane});
        } else if (last.from == last.to || (i > 1 && (last.from < last.to) == (last.to < spot))) {
          passes.back().to = spot;
        } else {
          passes.push_back({last.to, spot, facing, leg, lane});
        }
      }
      // No pass goes on past a stop, so that progress through the stops can be told.
      passes.back().stops_reached = leg + 1;
      if (leg + 1 == legs.size()) break;
      const Pass last = passes.back();
      passes.push_back({last.to, last.to, last.turned_about, leg + 1});
    }
    return passes;
  }

  [[noreturn]] void refuse(std::size_t stop) const {
    const Robot& robot = request_.robot;
    const char* way = "taught way";
    if (robot.is_car()) way = "taught way that a car can turn along";
    if (robot.limits.reverse_speed <= 0) way = "taught way that needs no reversing";
    if (!request_.too_narrow.empty()) way = "taught way that this robot fits";
    const std::string goal =
        request_.stops.size() == 1 ? "the goal" : fmt::format("stop {} of the route", stop + 1);
    if (map::is_cut_off(graph_, request_.stops[stop].spot))
      throw NoRoute(goal + " is on a way that has been removed", stop);
    const auto binds = [](const Rules& rules) {
      return rules.one_way != OneWay::none || rules.no_turning || rules.no_reversing;
    };
    const auto is_closed = [this](const Rules& rules) { return rules.is_closed(request_.clock); };
    const auto holds = [this](const auto& rule) {
      return request_.obeys_rules && !map::spans_where(graph_, rule).empty();
    };
    throw NoRoute(fmt::format("no {}{} leads to {}{}",
                              !request_.blocked.empty() || holds(is_closed) ? "open " : "", way,
                              goal, holds(binds) ? " within the map's rules" : ""),
                  stop);
  }

  const PoseGraph& graph_;
  const RouteRequest& request_;
  std::vector<Span> unturnable_;
  std::size_t way_out_ = 0;
  std::vector<Spot> nodes_;               ///< Sorted, so neighbours on a run are neighbours here
  std::vector<std::vector<Move>> moves_;  ///< By state
};

}  // namespace

NetworkRoute plan_route(const PoseGraph& graph, const RouteRequest& request) {
  NetworkRoute route{.passes = RouteSearch(graph, request).run()};
  map::time_route(graph, request, route);
  return route;
}

}  // namespace retrace
