#include "retrace/navigation/staleness.hpp"

#include <algorithm>

namespace retrace::navigation {

std::vector<StaleStretch> stale_stretches(const PoseGraph& graph, const Visits& visits,
                                          double clock, const JobOptions& options) {
  constexpr double kSecondsInDay = 86400;
  // Localization fails at about half.
  constexpr double kFading = 0.8;
  // Junctions leave stubs that no route takes, and one lorry does not change a place, m.
  constexpr double kShortest = 3;
  std::vector<StaleStretch> stale;
  for (VertexId vertex = 0; vertex < graph.vertices().size(); ++vertex) {
    const auto found = visits.ways.find(vertex);
    const double in_map = graph.ways()[vertex].driven_at;
    Visit visit{.time = in_map >= kEarliestUnixTime ? in_map : visits.since};
    if (found != visits.ways.end())
      visit = {std::max(found->second.time, visit.time), found->second.fit};
    const Span way{{vertex}, {vertex, graph.length_after(vertex)}};
    const StaleStretch here{way, way.to.along, visit.fit < kFading, clock - visit.time, visit.fit};
    const bool is_old = visit.time > 0 && here.age > options.stale_days * kSecondsInDay;
    if ((!is_old && !here.needs_teaching) ||
        graph.rules().after({vertex, way.to.along / 2}).is_removed)
      continue;

    StaleStretch* last = stale.empty() ? nullptr : &stale.back();
    if (last != nullptr && last->needs_teaching == here.needs_teaching &&
        last->span.to.vertex + 1 == vertex && graph.edge_after(vertex - 1) != nullptr) {
      *last = {{last->span.from, way.to},
               last->length + here.length,
               here.needs_teaching,
               std::max(last->age, here.age),
               std::min(last->fit, here.fit)};
    } else {
      stale.push_back(here);
    }
  }
  std::erase_if(stale, [](const StaleStretch& stretch) { return stretch.length < kShortest; });
  return stale;
}

}  // namespace retrace::navigation
