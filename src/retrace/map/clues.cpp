#include "retrace/map/clues.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "retrace/map/gnss.hpp"

namespace retrace::map {
namespace {

constexpr double kNowhere = std::numeric_limits<double>::infinity();
constexpr int kClueHops = 4;
/// How far the robot may be from where it was said to be, and from where drives begin, m.
constexpr double kToldWithin = 3;
constexpr double kStartWithin = 1.5;
/// A robot that has been moved is seldom put down just so, m and rad.
constexpr Pose2 kUnmoved{{0.15, 0}, 0.1};
/// Nor is one often left on the twin of the start as exactly as on the start.
constexpr Pose2 kParked{{0.6, 0}, 0.4};

/// The fix as it was when the hints were given, from a place.
std::optional<Pose2> seen_from(const PoseGraph& graph, const Fix& place, const Clues& clues,
                               const Fix& fix) {
  const std::optional<Pose3> pose = pose_between(graph, place, fix, kClueHops);
  return pose ? std::optional((*pose * clues.moved.inverse()).planar()) : std::nullopt;
}

double gap_from_told(const PoseGraph& graph, const Clues& clues, const Fix& fix) {
  const auto pose = clues.told ? seen_from(graph, *clues.told, clues, fix) : std::nullopt;
  if (!pose || norm(pose->position) > kToldWithin) return kNowhere;
  const bool is_turned_about = std::abs(pose->yaw) > kPi / 2;
  return clues.turned_about.value_or(is_turned_about) == is_turned_about ? norm(pose->position)
                                                                         : kNowhere;
}

double gap_from_start(const PoseGraph& graph, const Clues& clues, const Fix& fix) {
  const auto pose = clues.start ? seen_from(graph, {*clues.start}, clues, fix) : std::nullopt;
  return pose && norm(pose->position) < kStartWithin ? norm(pose->position) : kNowhere;
}

bool is_parked_at_start(const PoseGraph& graph, const Clues& clues, const Fix& fix) {
  const auto pose = clues.start ? seen_from(graph, {*clues.start}, clues, fix) : std::nullopt;
  return pose && norm(pose->position) < kParked.position.x && std::abs(pose->yaw) < kParked.yaw;
}

bool is_at_last(const PoseGraph& graph, const Clues& clues, const Fix& fix) {
  const auto pose = clues.last ? pose_between(graph, *clues.last, fix, kClueHops) : std::nullopt;
  if (!pose || !clues.last) return false;
  const UncertainPose& last = clues.last->T_vertex_robot;
  return length_of(*pose) < kUnmoved.position.x + 3 * last.position_sigma() &&
         turn_of(*pose) < kUnmoved.yaw + 3 * last.yaw_sigma();
}

/// Keeps the places whose `cost` is below `bound(least)`, unless every cost is infinite. One whose
/// cost is NaN is not judged. Says whether any went.
template <typename Cost, typename Bound>
bool keep_cheapest(std::vector<std::size_t>& left, const Cost& cost, const Bound& bound) {
  std::vector<std::pair<std::size_t, double>> costs;
  double least = kNowhere;
  for (const std::size_t index : left) {
    costs.emplace_back(index, cost(index));
    least = std::fmin(least, costs.back().second);
  }
  if (least == kNowhere) return false;
  left.clear();
  for (const auto& [index, value] : costs) {
    if (!(value > bound(least))) left.push_back(index);
  }
  return left.size() < costs.size();
}

}  // namespace

Fix from_nearest_vertex(const PoseGraph& graph, const Fix& fix, VertexId limit) {
  constexpr double kHysteresis = 0.2;
  constexpr double kRemovedIsFurther = 2;
  const Pose3 T_robot_vertex = fix.T_vertex_robot.mean.inverse();
  // A camera sees only ahead, so for it a vertex that faces elsewhere is far away.
  const bool is_camera = graph.runs().front().sensor == Sensor::stereo;
  const auto remoteness = [is_camera](const Pose3& pose) {
    return length_of(pose) + (is_camera ? 2 * turn_of(pose) : 0);
  };
  const auto disuse = [&graph](VertexId vertex) {
    return graph.is_removed(vertex) ? kRemovedIsFurther : 0;
  };
  double least = remoteness(T_robot_vertex) + disuse(fix.vertex) - kHysteresis;
  Fix nearest = fix;
  for (const auto& [id, T_vertex_other] : graph.around(fix.vertex, kClueHops)) {
    const double gap = remoteness(T_robot_vertex * T_vertex_other.mean) + disuse(id);
    if (gap >= least || id >= limit) continue;
    least = gap;
    nearest = {id, T_vertex_other.inverse() * fix.T_vertex_robot};
  }
  return nearest;
}

std::optional<Pose3> pose_between(const PoseGraph& graph, const Fix& a, const Fix& b, int hops) {
  for (const auto& [id, T_a_b] : graph.around(a.vertex, a.vertex == b.vertex ? 0 : hops)) {
    if (id == b.vertex) return a.T_vertex_robot.mean.inverse() * T_a_b.mean * b.T_vertex_robot.mean;
  }
  return std::nullopt;
}

bool is_as_told(const PoseGraph& graph, const Clues& clues, const Fix& fix) {
  return gap_from_told(graph, clues, fix) < kNowhere;
}

bool is_expected(const PoseGraph& graph, const Clues& clues, const Fix& fix) {
  return is_as_told(graph, clues, fix) || gap_from_start(graph, clues, fix) < kNowhere ||
         is_at_last(graph, clues, fix);
}

std::vector<VertexId> expected_vertices(const PoseGraph& graph, const Clues& clues) {
  std::vector<VertexId> vertices;
  const auto start = clues.start ? std::optional(Fix{*clues.start}) : std::nullopt;
  for (const std::optional<Fix>& place : {clues.told, clues.last, start}) {
    if (!place) continue;
    for (const PoseGraph::Neighbour& near : graph.around(place->vertex, 1))
      vertices.push_back(near.id);
  }
  return vertices;
}

Narrowed narrow(const PoseGraph& graph, const Clues& clues, std::span<const Fix> places) {
  // A fix further than this from all of them is itself at fault.
  constexpr double kMostSigmas = 3;
  // In squared sigmas, for odds of a hundred to one.
  constexpr double kParted = 9.2;
  Narrowed result{.left = std::vector<std::size_t>(places.size())};
  std::vector<std::size_t>& left = result.left;
  std::iota(left.begin(), left.end(), 0);
  const auto clearly_further = [](double least) { return std::max(least + 0.6, 1.6 * least); };

  keep_cheapest(
      left, [&](std::size_t i) { return gap_from_told(graph, clues, places[i]); }, clearly_further);
  bool is_elsewhere = false;
  if (const std::optional<GnssFix>& gnss = clues.gnss) {
    keep_cheapest(
        left,
        [&](std::size_t i) { return square(sigmas_from(graph, places[i], *gnss).value_or(NAN)); },
        [&](double least) {
          is_elsewhere = least > square(kMostSigmas);
          return is_elsewhere ? kNowhere : least + kParted;
        });
  }
  if (is_elsewhere) return result;
  if (clues.trusts_last) {
    result.is_by_habit = keep_cheapest(
        left, [&](std::size_t i) { return is_at_last(graph, clues, places[i]) ? 0 : kNowhere; },
        clearly_further);
  }
  // A robot that was last elsewhere has been moved, and the start is then no likelier than its
  // twin.
  if (clues.last || clues.told) return result;
  result.is_by_habit = keep_cheapest(
      left,
      [&](std::size_t i) { return is_parked_at_start(graph, clues, places[i]) ? 0 : kNowhere; },
      clearly_further);
  return result;
}

std::string name_place_of(const PoseGraph& graph, const Fix& fix) {
  constexpr double kNear = 3;
  const Pose2 pose = fix.T_vertex_robot.mean.planar();
  const Vertex& vertex = graph.vertices()[fix.vertex];
  std::string name = fmt::format("at vertex {}", fix.vertex);
  double least = kNear;
  for (const auto& [place, spot] : graph.places()) {
    const double gap = std::abs(graph.station_of(spot) - vertex.travelled - pose.position.x);
    if (graph.vertices()[spot.vertex].run != vertex.run || gap >= least) continue;
    least = gap;
    name = "near " + place;
  }
  return std::abs(pose.yaw) > kPi / 2 ? name + ", facing back" : name;
}

std::string name_rivals(const PoseGraph& graph, std::span<const Fix> likeliest) {
  constexpr std::size_t kMostNamed = 3;
  const std::size_t count = likeliest.size();
  std::string text = fmt::format("{} places on the map look like this one", count);
  const std::size_t named = std::min(count, kMostNamed);
  for (std::size_t i = 0; i < named; ++i)
    text += (i == 0 ? ": " : "; ") + name_place_of(graph, likeliest[i]);
  return named < count ? text + "; and more" : text;
}

}  // namespace retrace::map
