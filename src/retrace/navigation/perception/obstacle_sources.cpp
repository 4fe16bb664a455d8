#include "retrace/navigation/perception/obstacle_sources.hpp"

#include <utility>

namespace retrace::navigation {

void ObstacleSources::forget_map() {
  main_->forget_map();
  further_.forget_map();
}

std::optional<Sighting> ObstacleSources::changes(const Senses& senses, const Fix& fix) {
  std::optional<Sighting> sighting;
  const bool is_judged = map::unless_late([&] {
    sighting = main_->changes(senses, fix);
    if (sighting) further_.add_changes(*sighting, senses.observation, fix);
  });
  return is_judged ? std::move(sighting) : solids(senses);
}

std::optional<Sighting> ObstacleSources::solids(const Senses& senses) {
  std::optional<Sighting> sighting = main_->solids(senses);
  if (sighting) further_.add_solids(*sighting, senses.observation);
  return sighting;
}

}  // namespace retrace::navigation
