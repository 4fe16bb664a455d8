#include "retrace/map/swept_area.hpp"

#include <algorithm>

namespace retrace::map {

void SweptArea::add(std::span<const Pose2> path) { sweep(path, 0); }

void SweptArea::add(std::span<const Pose2> path, Footprint body) {
  bodies_.push_back(std::move(body));
  sweep(path, bodies_.size() - 1);
}

void SweptArea::sweep(std::span<const Pose2> path, std::size_t body) {
  constexpr double kLongestStride = 0.15;
  constexpr double kStretchRadius = 1;
  const auto stand_at = [&](const Pose2& pose) {
    if (stretches_.empty() || stretches_.back().body != body ||
        distance(stretches_.back().bound.centre, pose.position) > kStretchRadius) {
      stretches_.push_back(
          {.bound = {pose.position, kStretchRadius + bodies_[body].radius()}, .body = body});
    }
    stretches_.back().stances.push_back({pose.position, pose.heading()});
  };
  for (std::size_t i = 0; i < path.size(); ++i) {
    const Pose2& before = path[i > 0 ? i - 1 : 0];
    const int strides =
        1 + static_cast<int>(std::min(distance(before.position, path[i].position), 100.0) /
                             kLongestStride);
    for (int k = 1; k <= strides; ++k) stand_at(lerp(before, path[i], 1.0 * k / strides));
  }
}

bool SweptArea::covers(Vec2 point, double tolerance) const {
  for (const Stretch& stretch : stretches_) {
    const Vec2 offset = point - stretch.bound.centre;
    if (dot(offset, offset) > square(stretch.bound.radius + tolerance)) continue;
    for (const Stance& stance : stretch.stances) {
      if (bodies_[stretch.body].distance_to(unrotate(point - stance.position, stance.heading)) <=
          tolerance) {
        return true;
      }
    }
  }
  return false;
}

const Footprint* smaller_teacher(const PoseGraph& graph, VertexId vertex, const Footprint& own) {
  constexpr double kSameBody = 0.01;
  const auto teacher = graph.bodies().find(graph.vertices()[vertex].run);
  if (teacher == graph.bodies().end()) return nullptr;
  const auto juts_out = [&](Vec2 corner) {
    return teacher->second.distance_to(corner) > kSameBody;
  };
  return std::ranges::any_of(own.corners(), juts_out) ? &teacher->second : nullptr;
}

SweptArea swept_around(const Map& map, VertexId vertex, int hops, const Footprint& footprint,
                       const Pose3& T_taught_robot) {
  std::vector<PoseGraph::Neighbour> chain = map.graph().around(vertex, hops);
  std::sort(chain.begin(), chain.end(), [](const auto& a, const auto& b) { return a.id < b.id; });
  const std::vector<Vertex>& vertices = map.graph().vertices();
  SweptArea swept(footprint);
  std::vector<Pose2> path;
  for (std::size_t i = 0; i < chain.size(); ++i) {
    const VertexId id = chain[i].id;
    const Footprint* teacher = smaller_teacher(map.graph(), id, footprint);
    const Pose3 T_taught_body = teacher != nullptr ? Pose3{} : T_taught_robot;
    for (const Pose3& pose : map.path(id)) {
      path.push_back((chain[i].T_origin_vertex.mean * pose * T_taught_body).planar());
    }
    // Nothing drove from the end of one branch to the start of another.
    if (i + 1 < chain.size() && chain[i + 1].id == id + 1 &&
        vertices[id + 1].run == vertices[id].run) {
      continue;
    }
    teacher != nullptr ? swept.add(path, *teacher) : swept.add(path);
    path.clear();
  }
  return swept;
}

}  // namespace retrace::map
