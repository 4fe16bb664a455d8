#pragma once

#include <deque>
#include <span>

#include "retrace/map/map.hpp"

namespace retrace::vision {

/// How often each word of a vocabulary is the nearest to a landmark. A vertex's vocabulary is drawn
/// from its taught landmarks, and so is local and never changes.
std::vector<std::uint8_t> bag_of_words(std::span<const Landmark> landmarks,
                                       std::span<const Landmark> taught);

/// The cosine of two bags, each less its mean.
double likeness(std::span<const std::uint8_t> a, std::span<const std::uint8_t> b);

/// Ranks stored runs by how much they looked like the live one over the last few vertices. That
/// reads only the graph, so it costs next to nothing however many there are.
class ExperienceSelector {
 public:
  /// The live run has come to another vertex.
  void add(const PoseGraph& graph, VertexId vertex, std::span<const std::uint8_t> live);
  void clear() { recent_.clear(); }

  /// The vertex's experiences that are most alike, best first.
  std::vector<ExperienceId> choose(const PoseGraph& graph, VertexId vertex,
                                   std::size_t count) const;

 private:
  struct Products {
    double both = 0;
    double live = 0;
    double stored = 0;
  };

  std::deque<std::map<RunId, Products>> recent_;
};

}  // namespace retrace::vision
