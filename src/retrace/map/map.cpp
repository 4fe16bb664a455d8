#include "retrace/map/map.hpp"

#include <fmt/core.h>

#include "retrace/core/error.hpp"

namespace retrace {

std::vector<Pose3> MemoryMap::path(VertexId vertex) const {
  if (vertex >= paths_.size()) throw InputError(fmt::format("vertex {} has no path", vertex));
  return paths_[vertex];
}

Submap MemoryMap::submap(VertexId vertex) const {
  if (vertex >= submaps_.size()) throw InputError(fmt::format("vertex {} has no submap", vertex));
  return submaps_[vertex];
}

void MemoryMap::put_path(VertexId vertex, const std::vector<Pose3>& path) {
  if (vertex >= paths_.size()) paths_.resize(vertex + 1);
  paths_[vertex] = path;
}

void MemoryMap::put_submap(VertexId vertex, const Submap& submap) {
  if (vertex >= submaps_.size()) submaps_.resize(vertex + 1);
  submaps_[vertex] = submap;
}

}  // namespace retrace
