#include "retrace/map/naming.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "retrace/map/layout.hpp"
#include "retrace/map/names.hpp"
#include "retrace/map/places.hpp"

namespace retrace::map {
namespace {

/// A robot that stands further from the line names the line, since no way leads to where it is, m.
constexpr double kFurthestStation = 0.5;

void require_place_name(const std::string& name) {
  require_name("a place's", name);
  if (name == "start" || name == "end")
    throw InputError(fmt::format("\"{0}\" always means the {0} of the last teach", name));
  if (name.find_first_not_of("0123456789.+ ") == std::string::npos)
    throw InputError(fmt::format("\"{}\" would be taken for a vertex; add a letter", name));
}

/// As the map spells it.
std::string spelling_of(const std::string& name, const Markings& markings) {
  const auto found = find_named(markings.places, name);
  if (found == markings.places.end())
    throw InputError("no place has been named " + in_quotes(name));
  return found->first;
}

std::string note_move(const PoseGraph& graph, const std::string& name, Spot from, Spot to) {
  const Layout layout = taught_layout(graph);
  const Vec3 a = position_of(graph, layout, from);
  const Vec3 b = position_of(graph, layout, to);
  return fmt::format("the name {} was taken, and its place has moved by {:.2f} m", in_quotes(name),
                     std::hypot(a.x - b.x, a.y - b.y));
}

}  // namespace

std::string name_place(const Map& map, const Goal& goal, const EditContext& context,
                       Markings& markings) {
  const PoseGraph& graph = map.graph();
  require_place_name(goal.name);
  std::vector<std::string> remarks;
  Spot spot;
  Station station;
  if (!goal.targets.empty()) {
    spot = spot_of(graph, goal.targets.front());
    station = station_of(graph, goal.targets.front());
  } else if (!context.spot) {
    throw InputError("the robot has not been found on the map");
  } else if (const double offset = norm(context.T_spot_robot.position); offset > kFurthestStation) {
    spot = *context.spot;
    remarks.push_back(fmt::format("the place is on the way, {:.1f} m from the robot", offset));
  } else {
    spot = *context.spot;
    station = {.offset = context.T_spot_robot.position, .yaw = context.T_spot_robot.yaw};
  }
  if (goal.yaw && !(std::abs(*goal.yaw) <= 2 * kPi + 0.01))
    throw InputError(fmt::format("facing is {}; it must be in radians", *goal.yaw));
  if (goal.yaw) station.yaw = turn_to(map, spot, *goal.yaw);
  if (goal.turned_about) station.yaw = *goal.turned_about ? kPi : 0;
  if (goal.faces_any_way) station.yaw.reset();
  station.is_charger = goal.is_charger;

  std::string name = goal.name;
  if (const auto taken = find_named(markings.places, name); taken != markings.places.end()) {
    name = taken->first;
    if (taken->second != spot) remarks.push_back(note_move(graph, name, taken->second, spot));
    if (markings.stations[name].is_charger && !goal.is_charger)
      remarks.emplace_back("it is a charger no more");
  }
  markings.places[name] = spot;
  markings.stations[name] = station;
  return fmt::format("{}", fmt::join(remarks, "; "));
}

void unname_place(const std::string& name, Markings& markings) {
  const std::string spelling = spelling_of(name, markings);
  for (const auto& [route, steps] : markings.routes) {
    const auto stops_there = [&](const RouteStep& step) {
      return is_same_name(step.target.place, name);
    };
    if (std::ranges::any_of(steps, stops_there))
      throw InputError(fmt::format("the route {} stops at {}; change that first", in_quotes(route),
                                   in_quotes(name)));
  }
  markings.places.erase(spelling);
  markings.stations.erase(spelling);
}

void rename_place(const std::string& name, const std::string& new_name, Markings& markings) {
  const std::string spelling = spelling_of(name, markings);
  require_place_name(new_name);
  if (find_named(markings.places, new_name) != markings.places.end())
    throw InputError(fmt::format("the name {} is taken", in_quotes(new_name)));
  const auto move_in = [&](auto& by_name) {
    if (auto entry = by_name.extract(spelling)) by_name.emplace(new_name, entry.mapped());
  };
  move_in(markings.places);
  move_in(markings.stations);
  for (auto& route : markings.routes) rename_in(route.second, name, new_name);
}

void rename_in(std::vector<RouteStep>& steps, const std::string& name,
               const std::string& new_name) {
  for (RouteStep& step : steps) {
    if (is_same_name(step.target.place, name)) step.target.place = new_name;
  }
}

Foothold foothold_near(const Map& map, VertexId vertex, const Pose2& T_vertex_pose) {
  const PoseGraph& graph = map.graph();
  Foothold nearest = foothold_on(map, vertex, T_vertex_pose);
  for (const auto& [other, T_vertex_other] : graph.around(vertex, 1)) {
    if (other + 1 != vertex && other != vertex + 1) continue;
    if (graph.vertices()[other].run != graph.vertices()[vertex].run) continue;
    const Foothold there =
        foothold_on(map, other, between(T_vertex_other.mean.planar(), T_vertex_pose));
    if (norm(there.T_spot_pose.position) < norm(nearest.T_spot_pose.position) - 1e-3)
      nearest = there;
  }
  return nearest;
}

double turn_to(const Map& map, Spot spot, double yaw) {
  const Pose3 T_map_spot = map.graph().vertices()[spot.vertex].T_map_vertex * pose_at(map, spot);
  return wrap_angle(yaw - T_map_spot.planar().yaw);
}

}  // namespace retrace::map
