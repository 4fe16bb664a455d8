#include "retrace/navigation/perception/obstacle_sources.hpp"

namespace retrace::navigation {
namespace {

void join(std::optional<Sighting>& all, std::optional<Sighting> more) {
  if (!all) {
    all = std::move(more);
  } else if (more) {
    all->points.insert(all->points.end(), more->points.begin(), more->points.end());
  }
}

}  // namespace

void ObstacleSources::follow(const Senses& senses) {
  for (const auto& source : sources_) source->follow(senses);
}

void ObstacleSources::forget_map() {
  for (const auto& source : sources_) source->forget_map();
}

std::optional<Sighting> ObstacleSources::changes(const Senses& senses, const Fix& fix) {
  std::optional<Sighting> all;
  for (const auto& source : sources_) {
    if (!map::unless_late([&] { join(all, source->changes(senses, fix)); })) {
      join(all, source->solids(senses));
    }
  }
  return all;
}

std::optional<Sighting> ObstacleSources::solids(const Senses& senses) {
  std::optional<Sighting> all;
  for (const auto& source : sources_) join(all, source->solids(senses));
  return all;
}

CorridorLimit ObstacleSources::corridor_limit() const {
  CorridorLimit narrowest;
  for (const auto& source : sources_) {
    const CorridorLimit limit = source->corridor_limit();
    if (limit.width < narrowest.width) narrowest = limit;
  }
  return narrowest;
}

}  // namespace retrace::navigation
