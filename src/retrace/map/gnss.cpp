#include "retrace/map/gnss.hpp"

#include <algorithm>
#include <vector>

namespace retrace::map {
namespace {

/// The antenna's place on the robot is not known, and no receiver is as good as it may claim, m.
constexpr double kAntennaSigma = 0.3;

/// By WGS 84: east, and north.
Vec2 metres_a_degree(double latitude) {
  constexpr double kRadius = 6378137;
  constexpr double kEccentricitySquared = 6.69438e-3;
  const Vec2 up = unit_vector(latitude * kPi / 180);
  const double squash = 1 - kEccentricitySquared * square(up.y);
  const double across = kRadius / std::sqrt(squash) * kPi / 180;
  return {across * std::max(up.x, 1e-6), across * (1 - kEccentricitySquared) / squash};
}

/// One fix, on the map and on Earth.
struct Tie {
  Vec2 on_map;
  Vec2 on_earth;
  double sigma = 0;
};

struct TiedFrames {
  Pose2 T_earth_map;
  Vec2 centre;        ///< Of the ties, on the map
  double spread = 0;  ///< Their RMS distance from it
  double sigma = 0;   ///< Of one: a receiver's errors last, so many are no better
};

/// The rigid motion that fits best. There must be a tie.
TiedFrames fit_frames(const std::vector<Tie>& ties) {
  const auto weight_of = [](const Tie& tie) { return 1 / square(std::max(tie.sigma, 0.01)); };
  double total = 0;
  Tie mean;
  for (const Tie& tie : ties) {
    total += weight_of(tie);
    const double share = weight_of(tie) / total;
    mean = {lerp(mean.on_map, tie.on_map, share), lerp(mean.on_earth, tie.on_earth, share),
            std::lerp(mean.sigma, tie.sigma, share)};
  }
  Vec2 turn;
  double squares = 0;
  for (const Tie& tie : ties) {
    const Vec2 arm = tie.on_map - mean.on_map;
    turn = turn + weight_of(tie) * unrotate(tie.on_earth - mean.on_earth, arm);
    squares += weight_of(tie) * dot(arm, arm);
  }
  return {.T_earth_map = Pose2{mean.on_earth, angle_of(turn)} * Pose2{-mean.on_map},
          .centre = mean.on_map,
          .spread = std::sqrt(squares / total),
          .sigma = mean.sigma};
}

}  // namespace

Vec2 offset_between(const GnssFix& from, const GnssFix& to) {
  const Vec2 scale = metres_a_degree((from.latitude + to.latitude) / 2);
  return {scale.x * std::remainder(to.longitude - from.longitude, 360),
          scale.y * (to.latitude - from.latitude)};
}

GnssFix moved(GnssFix fix, Vec2 offset) {
  const double north = offset.y / metres_a_degree(fix.latitude).y;
  const double east = offset.x / metres_a_degree(fix.latitude + north / 2).x;
  fix.latitude = std::clamp(fix.latitude + north, -90.0, 90.0);
  fix.longitude = std::remainder(fix.longitude + east, 360);
  return fix;
}

std::optional<double> sigmas_from(const PoseGraph& graph, const Fix& place, const GnssFix& heard) {
  constexpr int kHops = 6;
  const Pose3 T_robot_vertex = place.T_vertex_robot.mean.inverse();
  std::vector<Tie> ties;
  for (const auto& [id, T_vertex_other] : graph.around(place.vertex, kHops)) {
    const VertexNotes& notes = graph.notes()[id];
    if (!notes.gnss) continue;
    ties.push_back({(T_robot_vertex * T_vertex_other.mean).planar() * notes.gnss_at,
                    offset_between(heard, *notes.gnss), notes.gnss->sigma});
  }
  if (ties.empty()) return std::nullopt;
  const TiedFrames fit = fit_frames(ties);
  // Fixes that lie close together do not say which way is north.
  const double swing = norm(fit.centre) * std::min(fit.sigma / std::max(fit.spread, 1e-3), 2.0);
  return norm(fit.T_earth_map.position) /
         std::hypot(std::hypot(heard.sigma, fit.sigma), kAntennaSigma, swing);
}

bool may_be_near(const PoseGraph& graph, VertexId vertex, const GnssFix& heard, double reach) {
  constexpr double kSigmas = 4;
  const VertexNotes& notes = graph.notes()[vertex];
  if (!notes.gnss) return true;
  return norm(offset_between(heard, *notes.gnss)) <
         reach + norm(notes.gnss_at) +
             kSigmas * std::hypot(heard.sigma, notes.gnss->sigma, kAntennaSigma);
}

std::optional<GeoAnchor> anchor_by_gnss(const PoseGraph& graph, RunId run) {
  constexpr double kLeastSpread = 3;  // sigmas
  const VertexId first = graph.first_vertex(run);
  const Pose3 T_first_map = graph.vertices()[first].T_map_vertex.inverse();
  std::optional<GnssFix> origin;
  std::vector<Tie> ties;
  for (VertexId id = first; id <= graph.end_of(run).vertex; ++id) {
    const VertexNotes& notes = graph.notes()[id];
    if (!notes.gnss) continue;
    if (!origin) origin = notes.gnss;
    ties.push_back({(T_first_map * graph.vertices()[id].T_map_vertex).planar() * notes.gnss_at,
                    offset_between(*origin, *notes.gnss), notes.gnss->sigma});
  }
  if (!origin) return std::nullopt;
  const TiedFrames fit = fit_frames(ties);
  if (fit.spread < kLeastSpread * std::hypot(fit.sigma, kAntennaSigma)) return std::nullopt;
  const GnssFix place = moved(*origin, fit.T_earth_map.position);
  return GeoAnchor{.vertex = first,
                   .latitude = place.latitude,
                   .longitude = place.longitude,
                   .yaw = fit.T_earth_map.yaw};
}

}  // namespace retrace::map
