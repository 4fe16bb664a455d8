#include "retrace/sim/routes.hpp"

#include <algorithm>

namespace retrace::sim {
namespace {

constexpr double kWaypointSpacing = 0.1;
constexpr double kWaypointTurn = 0.05;

/// The second derivatives of a natural cubic spline over chord length, by the Thomas algorithm.
std::vector<Vec2> spline_bends(const std::vector<Vec2>& points) {
  std::vector<Vec2> bends(points.size());
  std::vector<double> coupling(points.size());
  for (std::size_t i = 1; i + 1 < points.size(); ++i) {
    const double before = distance(points[i - 1], points[i]);
    const double after = distance(points[i], points[i + 1]);
    const Vec2 kink =
        (1 / after) * (points[i + 1] - points[i]) - (1 / before) * (points[i] - points[i - 1]);
    const double pivot = 2 * (before + after) - before * coupling[i - 1];
    coupling[i] = after / pivot;
    bends[i] = (1 / pivot) * (6 * kink - before * bends[i - 1]);
  }
  for (std::size_t i = points.size() - 2; i > 0; --i) {
    bends[i] = bends[i] - coupling[i] * bends[i + 1];
  }
  return bends;
}

}  // namespace

std::vector<Waypoint> route_of_moves(const std::vector<Move>& moves, const Pose2& start) {
  std::vector<Waypoint> route{{start}};
  for (const auto& [length, turn] : moves) {
    const Pose2 from = route.back().pose;
    const double steps =
        std::ceil(std::max(std::abs(length) / kWaypointSpacing, std::abs(turn) / kWaypointTurn));
    for (int i = 1; i <= steps; ++i) {
      route.push_back({from * arc(length * i / steps, turn * i / steps)});
    }
  }
  return route;
}

std::vector<Waypoint> route_through(const std::vector<Vec2>& points) {
  const std::vector<Vec2> bends = spline_bends(points);
  std::vector<Waypoint> route;
  for (std::size_t i = 0; i + 1 < points.size(); ++i) {
    const double chord = distance(points[i], points[i + 1]);
    const Vec2 jerk = (1 / chord) * (bends[i + 1] - bends[i]);
    const Vec2 tangent =
        (1 / chord) * (points[i + 1] - points[i]) - (chord / 6) * (2 * bends[i] + bends[i + 1]);
    const double steps = std::ceil(chord / kWaypointSpacing);
    for (int step = i == 0 ? 0 : 1; step <= steps; ++step) {
      const double s = chord * step / steps;
      route.push_back({{points[i] + s * (tangent + (s / 2) * (bends[i] + (s / 3) * jerk)),
                        angle_of(tangent + s * (bends[i] + (s / 2) * jerk))}});
    }
  }
  return route;
}

double length_of(const std::vector<Waypoint>& route) {
  double length = 0;
  for (std::size_t i = 1; i < route.size(); ++i) {
    length += distance(route[i - 1].pose.position, route[i].pose.position);
  }
  return length;
}

Pose2 pose_along(const std::vector<Waypoint>& route, double along) {
  if (along <= 0) return route.front().pose;
  for (std::size_t i = 1; i < route.size(); ++i) {
    const double step = distance(route[i - 1].pose.position, route[i].pose.position);
    if (along < step) return lerp(route[i - 1].pose, route[i].pose, along / step);
    along -= step;
  }
  return route.back().pose;
}

std::vector<Pose2> stations_along(const std::vector<Waypoint>& route, double spacing) {
  std::vector<Pose2> stations{route.front().pose};
  double next = spacing;
  for (std::size_t i = 1; i < route.size(); ++i) {
    const double step = distance(route[i - 1].pose.position, route[i].pose.position);
    while (next <= step) {
      stations.push_back(lerp(route[i - 1].pose, route[i].pose, next / step));
      next += spacing;
    }
    next -= step;
  }
  return stations;
}

}  // namespace retrace::sim
