#include "retrace/lidar/mapping/mapper.hpp"

#include <limits>

#include "retrace/lidar/scans/plumb.hpp"
#include "retrace/lidar/scans/registration.hpp"
#include "retrace/lidar/terrain/slope_marks.hpp"
#include "retrace/lidar/terrain/terrain_survey.hpp"

namespace retrace::lidar {
namespace {

constexpr double kLevellingDistance = 300;
constexpr double kPlumbingDistance = 10;
constexpr double kTurnBetweenKeyframes = 0.2;
/// Bounds the memory of a robot that turns for ever on one spot.
constexpr std::size_t kMostKeyframes = 200;
constexpr std::size_t kMostWitnesses = 12;
/// With the spacing of vertices, this bounds the size of a map.
constexpr std::size_t kMostSubmapPoints = 20000;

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

Mapper::Mapper(map::RunWriter& run, Sensor sensor, Robot robot, const LidarOptions& options,
               Heights heights)
    : run_(run),
      map_(run.map()),
      robot_(std::move(robot)),
      options_(options),
      heights_(std::move(heights)),
      planar_(sensor == Sensor::laser),
      spacing_(planar_ ? Spacing{.keyframe = 0.15, .vertex = 2, .submap = 6, .witness = 2}
                       : Spacing{.keyframe = 0.4,
                                 .vertex = kCloudVertexSpacing,
                                 .submap = 10,
                                 .witness = 4}),
      first_incomplete_(static_cast<VertexId>(map_.graph().vertices().size())) {}

void Mapper::add(const OdometryStep& step, double t) {
  if (run_.advance(step.motion) && !planar_) note_visit(step.up);
  if (step.scan && step.scan->is_usable() && (!step.is_unfit_to_map || keyframes_.empty()))
    keep_keyframe(*step.scan);
  if (run_.is_vertex_due(spacing_.vertex)) {
    // The last vertex has now been seen from both sides.
    if (!patches_.empty()) patches_.rbegin()->second = heights_(run_.fix().T_vertex_robot.mean);
    const VertexId id = run_.add_vertex(t);
    patches_[id] = heights_({});
    map_.put_submap(id, build_submap(id));
  }
  clean_keyframes(run_.travelled() - spacing_.witness);
  complete_submaps(run_.travelled() - spacing_.witness - spacing_.submap);
}

void Mapper::finish() {
  clean_keyframes(std::numeric_limits<double>::infinity());
  complete_submaps(std::numeric_limits<double>::infinity());
}

void Mapper::note_visit(const std::optional<Vec3>& up) {
  const double stride = visits_.empty() ? 0 : run_.travelled() - visits_.back().travelled;
  visits_.push_back({run_.pose(), run_.travelled()});
  const auto blend = [&](Point3f& mean, Vec3 in_robot, double over) {
    const double share = std::min(stride / std::clamp(run_.travelled(), 0.05, over), 1.0);
    const Vec3 now = Pose3{.rotation = run_.pose().rotation} * in_robot;
    mean = mean + static_cast<float>(share) * (to_point(now) - mean);
  };
  blend(up_, {.z = 1}, kLevellingDistance);
  if (!up) return;
  if (!plumb_) plumb_ = up_;
  blend(*plumb_, *up, kPlumbingDistance);
}

void Mapper::keep_keyframe(const Scan& scan) {
  if (!keyframes_.empty()) {
    const Pose3 moved = keyframes_.back().T_map_robot.inverse() * run_.pose();
    if (length_of(moved) < spacing_.keyframe && turn_of(moved) < kTurnBetweenKeyframes) return;
  }
  keyframes_.emplace_back(scan, run_.pose(), run_.travelled(), options_.terrain_reach + 6);
  if (planar_) keyframes_.back().wide = wide_surfaces(scan.returns, robot_.footprint);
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
    frames.reserve(keyframes_.size());
    for (Keyframe& frame : keyframes_) frames.push_back(&frame);
    remove_what_gave_way(frames);
    Submap submap = build_submap(first_incomplete_);
    if (planar_) {
      submap.heights = slope_marks(first_incomplete_);
    } else {
      remove_bias(first_incomplete_, submap);
    }
    map_.put_submap(first_incomplete_, submap);
    patches_.erase(first_incomplete_);
  }
  const double needed = (first_incomplete_ < vertices.size() ? vertices[first_incomplete_].travelled
                                                             : run_.travelled()) -
                        spacing_.submap;
  while (!keyframes_.empty() && keyframes_.front().travelled < needed) keyframes_.pop_front();
  while (!visits_.empty() && visits_.front().travelled < needed) visits_.pop_front();
}

HeightPatch Mapper::slope_marks(VertexId id) const {
  const Vertex& vertex = map_.graph().vertices()[id];
  const Pose3 T_vertex_map = vertex.T_map_vertex.inverse();
  std::vector<Vec2> track;
  track.reserve(keyframes_.size());
  for (const Keyframe& frame : keyframes_)
    track.push_back((T_vertex_map * frame.T_map_robot).planar().position);
  HeightPatch marks;
  for (const Keyframe& frame : keyframes_) {
    if (std::abs(frame.travelled - vertex.travelled) > spacing_.vertex) continue;
    for (std::vector<Point3f> surface : frame.wide) {
      std::ranges::transform(surface, surface.begin(),
                             PointTransform(T_vertex_map * frame.T_map_robot));
      mark_if_crossed(surface, track, marks);
    }
  }
  return marks;
}

// A scan sees the near side of a trunk, and a submap holds the mean of all its sides. So a match is
// drawn towards wherever most things stand, by centimetres. A repeat sees what the teach saw, and
// so the submap is shifted until the teach's own scans match it where they were taken.
void Mapper::remove_bias(VertexId id, Submap& submap) const {
  constexpr std::size_t kProbes = 8;
  constexpr int kFewestProbes = 3;
  constexpr double kMostBias = 0.25;  // voxels
  const Vertex& vertex = map_.graph().vertices()[id];
  std::vector<const Keyframe*> frames;
  for (const Keyframe& frame : keyframes_) {
    if (std::abs(frame.travelled - vertex.travelled) <= spacing_.vertex / 2)
      frames.push_back(&frame);
  }
  // The bias changes along the way, and counts most where the robot is to stop.
  if (id + 1 == map_.graph().vertices().size() && std::ssize(keyframes_) >= kFewestProbes) {
    frames.clear();
    for (auto frame = keyframes_.end() - kFewestProbes; frame != keyframes_.end(); ++frame)
      frames.push_back(&*frame);
  }
  SurfaceMap surfaces(submap.points, submap.cell, false);
  Vec2 sum;
  int count = 0;
  for (const Keyframe* frame : spread(frames, kProbes)) {
    const Pose3 taken = vertex.T_map_vertex.inverse() * frame->T_map_robot;
    const Registration found =
        register_scan(frame->samples, surfaces, {.T_map_robot = {.mean = taken}});
    const Vec2 bias = found.T_map_robot.mean.planar().position - taken.planar().position;
    if (found.weak_directions > 0 || norm(bias) > kMostBias * submap.cell) continue;
    sum = sum + bias;
    ++count;
  }
  if (count < kFewestProbes) return;
  const Point3f shift = to_point({sum.x / count, sum.y / count, 0});
  for (Point3f& point : submap.points) point = point - shift;
}

Submap Mapper::build_submap(VertexId id) const {
  const Vertex& vertex = map_.graph().vertices()[id];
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
  Submap submap{.cell = cell, .points = packed(surfaces), .heights = patches_.at(id)};
  if (planar_) return submap;
  std::vector<Point3f> driven;
  for (const Visit& visit : visits_) {
    if (!belongs(visit.travelled)) continue;
    driven.push_back(to_point(T_vertex_map * visit.T_map_robot.position));
  }
  const Point3f chosen = likeliest_up(up_, plumb_);
  const Vec3 up = Pose3{.rotation = T_vertex_map.rotation} * Vec3{chosen.x, chosen.y, chosen.z};
  submap.terrain = survey_terrain(near, driven, up, robot_, options_);
  return submap;
}

}  // namespace retrace::lidar
