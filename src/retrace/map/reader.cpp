#include "retrace/map/reader.hpp"

#include <vector>

namespace retrace::map {

void ReadGate::admit(const Map& map, ViewId view) {
  is_late_ = is_late_ || imposed_ == reads_ || (patience_ && !map.is_at_hand(view, *patience_));
  if (is_late_) throw LateError();
  ++reads_;
}

void Reader::read_ahead(std::span<const VertexId> vertices) const {
  std::vector<ViewId> views;
  for (const VertexId vertex : vertices) {
    views.push_back({vertex});
    for (const ExperienceId id : graph().experiences_at(vertex)) views.push_back({vertex, id.slot});
  }
  map_->read_ahead(views);
}

const Map& Reader::admit(ViewId view) const {
  if (gate_ != nullptr) gate_->admit(*map_, view);
  return *map_;
}

}  // namespace retrace::map
