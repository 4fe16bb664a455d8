#include "retrace/map/experience_writer.hpp"

#include <algorithm>

#include "retrace/map/upkeep.hpp"

namespace retrace::map {

void ExperienceWriter::mark(const Fix& fix, double t) {
  // A mark that was never stored gives way to the new one.
  marked_.T_previous_experience = marked_.T_previous_experience * since_mark_;
  marked_.t = t;
  marked_.T_vertex_experience = fix.T_vertex_robot;
  if (is_stored_) {
    marked_.previous = vertex_;
    marked_.T_previous_experience = since_mark_;
  }
  vertex_ = fix.vertex;
  is_stored_ = false;
  since_mark_ = {};
}

void ExperienceWriter::store(const Submap& submap, std::vector<std::uint8_t> words,
                             std::optional<std::uint8_t> victim) {
  if (!run_id_) run_id_ = map_.graph().add(run_);
  marked_.run = *run_id_;
  marked_.words = std::move(words);
  const std::vector<ExperienceId> kept = oldest_first(map_.graph(), vertex_);
  ExperienceId id{.vertex = vertex_};
  if (std::ssize(kept) >= slots_) {
    id.slot = victim.value_or(kept.front().slot);
  } else {
    while (std::count(kept.begin(), kept.end(), id) > 0) ++id.slot;
  }
  map_.put_experience(id, marked_, submap);
  is_stored_ = true;
}

}  // namespace retrace::map
