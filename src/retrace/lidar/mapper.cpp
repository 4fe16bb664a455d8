#include "retrace/lidar/mapper.hpp"

#include <limits>

#include "retrace/lidar/terrain_survey.hpp"

namespace retrace {
namespace {

constexpr double kPathSpacing = 0.05;
constexpr double kPathTurn = 0.03;
constexpr double kLevellingDistance = 300;
constexpr double kTurnBetweenKeyframes = 0.2;
/// Bounds the memory of a robot that turns for ever on one spot.
constexpr std::size_t kMostKeyframes = 200;
constexpr std::size_t kMostWitnesses = 12;
/// With the spacing of vertices, this bounds the size of a map.
constexpr std::size_t kMostSubmapPoints = 20000;
/// With the store's own delay, at most a second of a teach is ever unsaved.
constexpr double kCheckpointPeriod = 0.7;

/// The points ordered by a key, which is computed once for each.
template <typename Key>
std::vector<Point3f> sorted_by(const std::vector<Point3f>& points, const Key& key) {
  std::vector<std::pair<double, std::size_t>> order;
  order.reserve(points.size());
  for (const Point3f& point : points) order.emplace_back(key(point), order.size());
  std::sort(order.begin(), order.end());
  std::vector<Point3f> sorted;
  sorted.reserve(points.size());
  for (const auto& entry : order) sorted.push_back(points[entry.second]);
  return sorted;
}

/// The most useful points, in an order whose differences are small and so compress well.
std::vector<Point3f> packed(const SurfaceMap& surfaces) {
  std::vector<Point3f> points = surfaces.confirmed_points();
  if (points.size() > kMostSubmapPoints) {
    // Distant ground adds little to near ground, but a distant wall may be the only one.
    points = sorted_by(points, [&](Point3f point) {
      return norm(point) * (is_upright(surfaces.grid(), point) ? 1.0 : 3.0);
    });
    points.resize(kMostSubmapPoints);
  }
  return sorted_by(points, [cell = surfaces.cell()](Point3f point) {
    return 1e8 * std::rint(point.z / cell) + 1e4 * std::rint(point.y / cell) + point.x / cell;
  });
}

}  // namespace

Mapper::Mapper(Map& map, Sensor sensor, Robot robot, const LidarOptions& options)
    : map_(map),
      robot_(std::move(robot)),
      options_(options),
      planar_(sensor == Sensor::laser),
      spacing_(planar_ ? Spacing{.keyframe = 0.15, .vertex = 2, .submap = 6, .witness = 2}
                       : Spacing{.keyframe = 0.4, .vertex = 5, .submap = 10, .witness = 4}),
      run_(map.graph().add(Run{.sensor = sensor, .T_robot_sensor = robot_.T_robot_lidar})),
      first_incomplete_(static_cast<VertexId>(map.graph().vertices().size())) {}

void Mapper::add(const OdometryStep& step, double t) {
  if (vertex_) {
    T_map_robot_ = T_map_robot_ * step.motion.mean;
    T_vertex_robot_ = T_vertex_robot_ * step.motion;
  }
  extend_path();
  if (step.scan && step.scan->is_usable()) keep_keyframe(*step.scan);
  const bool is_first = !vertex_;
  if (is_first || travelled_ >= map_.graph().vertices()[*vertex_].travelled + spacing_.vertex) {
    add_vertex(t);
  }
  clean_keyframes(travelled_ - spacing_.witness);
  complete_submaps(travelled_ - spacing_.witness - spacing_.submap);
  if (is_first || t >= last_checkpoint_ + kCheckpointPeriod) {
    save_path();
    map_.checkpoint();
    last_checkpoint_ = t;
  }
}

void Mapper::finish() {
  clean_keyframes(std::numeric_limits<double>::infinity());
  complete_submaps(std::numeric_limits<double>::infinity());
  save_path();
  map_.commit();
}

void Mapper::extend_path() {
  if (!path_.empty()) {
    const Pose3 moved = path_.back().inverse() * T_vertex_robot_.mean;
    if (length_of(moved) < kPathSpacing && turn_of(moved) < kPathTurn) return;
    travelled_ += length_of(moved);
  }
  path_.push_back(T_vertex_robot_.mean);
  if (planar_) return;
  const double stride = visits_.empty() ? 0 : travelled_ - visits_.back().travelled;
  visits_.push_back({T_map_robot_, travelled_});
  // There is no accelerometer to ask, but over a long way the ground is level on average.
  const double share = stride / std::clamp(travelled_, kPathSpacing, kLevellingDistance);
  const Vec3 up = Pose3{.rotation = T_map_robot_.rotation} * Vec3{.z = 1};
  up_ = up_ + static_cast<float>(std::min(share, 1.0)) * (to_point(up) - up_);
}

void Mapper::keep_keyframe(const Scan& scan) {
  if (!keyframes_.empty()) {
    const Pose3 moved = keyframes_.back().T_map_robot.inverse() * T_map_robot_;
    if (length_of(moved) < spacing_.keyframe && turn_of(moved) < kTurnBetweenKeyframes) return;
  }
  keyframes_.emplace_back(scan, T_map_robot_, travelled_, options_.terrain_reach + 6);
  cell_ = scan.cell;
  if (keyframes_.size() <= kMostKeyframes) return;
  // Dropping the oldest would take away the way here; those made on one spot can be spared.
  std::size_t closest = 1;
  const auto span_at = [&](std::size_t i) {
    return keyframes_[i + 1].travelled - keyframes_[i - 1].travelled;
  };
  for (std::size_t i = 2; i + 1 < keyframes_.size(); ++i) {
    if (span_at(i) < span_at(closest)) closest = i;
  }
  keyframes_.erase(keyframes_.begin() + static_cast<std::ptrdiff_t>(closest));
}

void Mapper::add_vertex(double t) {
  const Vertex vertex{.run = run_, .t = t, .travelled = travelled_, .T_map_vertex = T_map_robot_};
  const VertexId id = map_.graph().add(vertex);
  if (vertex_) {
    map_.graph().add(Edge{.from = *vertex_, .to = id, .T_from_to = T_vertex_robot_});
    path_.pop_back();  // It begins the new vertex's path
    map_.put_path(*vertex_, path_);
  }
  vertex_ = id;
  T_vertex_robot_ = {};
  path_ = {Pose3{}};
  map_.put_submap(id, build_submap(vertex));
}

void Mapper::save_path() {
  std::vector<Pose3> path = path_;
  if (path.back() != T_vertex_robot_.mean) path.push_back(T_vertex_robot_.mean);
  map_.put_path(*vertex_, path);
}

void Mapper::clean_keyframes(double up_to) {
  for (Keyframe& frame : keyframes_) {
    if (frame.cleaned || frame.travelled > up_to) continue;
    std::vector<const Keyframe*> witnesses;
    for (const Keyframe& other : keyframes_) {
      if (&other != &frame && std::abs(other.travelled - frame.travelled) <= spacing_.witness) {
        witnesses.push_back(&other);
      }
    }
    remove_passers_by(frame, spread(witnesses, kMostWitnesses));
  }
}

void Mapper::complete_submaps(double up_to) {
  const std::vector<Vertex>& vertices = map_.graph().vertices();
  for (; first_incomplete_ < vertices.size(); ++first_incomplete_) {
    const Vertex& vertex = vertices[first_incomplete_];
    if (vertex.travelled > up_to) break;
    std::vector<Keyframe*> frames;
    for (Keyframe& frame : keyframes_) frames.push_back(&frame);
    remove_what_gave_way(frames);
    map_.put_submap(first_incomplete_, build_submap(vertex));
  }
  const double needed =
      (first_incomplete_ < vertices.size() ? vertices[first_incomplete_].travelled : travelled_) -
      spacing_.submap;
  while (!keyframes_.empty() && keyframes_.front().travelled < needed) keyframes_.pop_front();
  while (!visits_.empty() && visits_.front().travelled < needed) visits_.pop_front();
}

Submap Mapper::build_submap(const Vertex& vertex) const {
  const Pose3 T_vertex_map = vertex.T_map_vertex.inverse();
  const auto belongs = [&](double travelled) {
    return std::abs(travelled - vertex.travelled) <= spacing_.submap;
  };
  double cell = cell_;
  for (const Keyframe& frame : keyframes_) {
    if (frame.travelled <= vertex.travelled) cell = frame.cell;
  }
  SurfaceMap surfaces(cell, planar_);
  std::vector<Point3f> near;
  for (const Keyframe& frame : keyframes_) {
    if (!belongs(frame.travelled)) continue;
    const PointTransform to_vertex(T_vertex_map * frame.T_map_robot);
    for (const Point3f& mean : frame.means) surfaces.add(to_vertex(mean));
    for (const Point3f& point : frame.near) {
      const Point3f placed = to_vertex(point);
      if (std::max(std::abs(placed.x), std::abs(placed.y)) > options_.terrain_reach + 0.5) continue;
      near.push_back(placed);
    }
  }
  Submap submap{.cell = cell, .points = packed(surfaces)};
  if (planar_) return submap;
  std::vector<Point3f> driven;
  for (const Visit& visit : visits_) {
    if (!belongs(visit.travelled)) continue;
    driven.push_back(to_point(T_vertex_map * visit.T_map_robot.position));
  }
  const Vec3 up = Pose3{.rotation = T_vertex_map.rotation} * Vec3{up_.x, up_.y, up_.z};
  submap.terrain = survey_terrain(near, driven, up, robot_, options_);
  return submap;
}

}  // namespace retrace
