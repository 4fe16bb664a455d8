#include "retrace/map/upkeep.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>

#include "retrace/core/error.hpp"

namespace retrace::map {
namespace {

void find_breaks(const PoseGraph& graph, std::vector<std::string>& damage) {
  const std::vector<Vertex>& vertices = graph.vertices();
  std::vector<bool> is_joined(graph.runs().size());
  for (const Edge& edge : graph.edges()) {
    const RunId from = vertices[edge.from].run;
    const RunId to = vertices[edge.to].run;
    if (from != to) is_joined[std::max(from, to)] = true;
  }
  // A teach that follows only discarded ones begins anew.
  bool has_earlier_way = false;
  for (VertexId id = 1; id < vertices.size(); ++id) {
    const RunId run = vertices[id].run;
    has_earlier_way = has_earlier_way || !graph.is_removed(id - 1);
    if (run != vertices[id - 1].run) {
      if (!is_joined[run] && has_earlier_way)
        damage.push_back(fmt::format("run {} joins no earlier run", run));
    } else if (graph.edge_after(id - 1) == nullptr) {
      damage.push_back(fmt::format("the edge from vertex {} to {} is missing", id - 1, id));
    }
  }
}

}  // namespace

std::vector<std::string> find_damage(const Map& map) {
  std::vector<std::string> damage;
  const auto attempt = [&damage](const auto& read) {
    try {
      read();
    } catch (const InputError& error) {
      damage.emplace_back(error.what());
    }
  };
  for (VertexId id = 0; id < map.graph().vertices().size(); ++id) {
    attempt([&] { map.path(id); });
    attempt([&] { map.submap(id); });
  }
  for (const auto& entry : map.graph().experiences()) {
    attempt([&] { map.experience_submap(entry.first); });
  }
  find_breaks(map.graph(), damage);
  return damage;
}

std::uint64_t fingerprint_of(const PoseGraph& graph) {
  if (graph.vertices().empty()) return 0;
  const Way& first = graph.ways().front();
  std::uint64_t hash = 0;
  for (const double value : {graph.vertices().front().t, first.length, first.end.x, first.end.y}) {
    hash = (std::rotl(hash, 29) ^ std::bit_cast<std::uint64_t>(value)) * 0x9e3779b97f4a7c15;
  }
  return hash;
}

std::vector<ExperienceId> oldest_first(const PoseGraph& graph, VertexId vertex) {
  // Clocks start anew with each drive, but runs are numbered in order.
  const auto when = [&graph](ExperienceId id) {
    const Experience& experience = graph.experiences().at(id);
    return std::pair(experience.run, experience.t);
  };
  std::vector<ExperienceId> ids = graph.experiences_at(vertex);
  std::stable_sort(ids.begin(), ids.end(),
                   [&](ExperienceId a, ExperienceId b) { return when(a) < when(b); });
  return ids;
}

std::size_t prune_experiences(Map& map, std::size_t keep) {
  std::size_t dropped = 0;
  for (VertexId vertex = 0; vertex < map.graph().vertices().size(); ++vertex) {
    const std::vector<ExperienceId> ids = oldest_first(map.graph(), vertex);
    for (std::size_t i = 0; i + keep < ids.size(); ++i, ++dropped) map.drop_experience(ids[i]);
  }
  return dropped;
}

}  // namespace retrace::map
