#include "retrace/map/map.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "retrace/core/error.hpp"

namespace retrace {

void Map::put_path(VertexId vertex, const std::vector<Pose3>& path) {
  // Motion is judged over strides long enough to drown the noise of the poses.
  constexpr double kStride = 0.3;
  constexpr double kStrideTurn = 0.25;
  const Way& before = graph_.ways().at(vertex);
  Way way{.end = path.back().position,
          .left = before.left,
          .right = before.right,
          .speed_limit = before.speed_limit,
          .driven_at = before.driven_at};
  std::size_t key = 0;
  for (std::size_t i = 1; i < path.size(); ++i) {
    way.length += length_of(path[i - 1].inverse() * path[i]);
    const Pose2 stride = (path[key].inverse() * path[i]).planar();
    const double length = norm(stride.position);
    const bool is_full = length >= kStride || std::abs(stride.yaw) >= kStrideTurn;
    if (!is_full && i + 1 < path.size()) continue;
    if (stride.position.x < -std::max(0.04, 0.2 * std::abs(stride.yaw))) way.reversed += length;
    if (is_full && stride.yaw != 0) {
      way.tightest = std::min(way.tightest, length / std::abs(stride.yaw));
    }
    key = i;
  }
  graph_.set_way(vertex, way);
  store_path(vertex, path);
}

Submap Map::view(VertexId vertex, std::optional<std::uint8_t> slot) const {
  if (!slot) return submap(vertex);
  const ExperienceId id{vertex, *slot};
  const Pose3& T_vertex_experience = graph_.experiences().at(id).T_vertex_experience.mean;
  Submap seen = experience_submap(id);
  for (Point3f& point : seen.points) {
    const Vec3 moved = T_vertex_experience * Vec3{point.x, point.y, point.z};
    point = {static_cast<float>(moved.x), static_cast<float>(moved.y), static_cast<float>(moved.z)};
  }
  return seen;
}

void Map::put_experience(ExperienceId id, const Experience& experience, const Submap& submap) {
  graph_.set_experience(id, experience);
  store_experience_submap(id, &submap);
}

void Map::drop_experience(ExperienceId id) {
  graph_.set_experience(id, std::nullopt);
  store_experience_submap(id, nullptr);
}

void MemoryMap::store_experience_submap(ExperienceId id, const Submap* submap) {
  if (submap != nullptr) {
    experiences_[id] = *submap;
  } else {
    experiences_.erase(id);
  }
}

std::vector<Pose3> MemoryMap::path(VertexId vertex) const {
  if (vertex >= paths_.size()) throw InputError(fmt::format("vertex {} has no path", vertex));
  return paths_[vertex];
}

Submap MemoryMap::submap(VertexId vertex) const {
  if (vertex >= submaps_.size()) throw InputError(fmt::format("vertex {} has no submap", vertex));
  return submaps_[vertex];
}

void MemoryMap::store_path(VertexId vertex, const std::vector<Pose3>& path) {
  if (vertex >= paths_.size()) paths_.resize(vertex + 1);
  paths_[vertex] = path;
}

void MemoryMap::put_submap(VertexId vertex, const Submap& submap) {
  if (vertex >= submaps_.size()) submaps_.resize(vertex + 1);
  submaps_[vertex] = submap;
}

}  // namespace retrace
