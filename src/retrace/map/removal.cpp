#include "retrace/map/removal.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "retrace/map/names.hpp"
#include "retrace/map/painting.hpp"
#include "retrace/map/places.hpp"
#include "retrace/map/spans.hpp"

namespace retrace::map {
namespace {

void remove_span(Span span, RuleMap& rules) {
  rules.change(span, [](Rules& here) { here.is_removed = true; });
}

/// From the junction or the end before a spot to that after it.
Span link_at(const PoseGraph& graph, Spot spot) {
  Span link = span_of(graph, graph.vertices()[spot.vertex].run);
  const bool is_end = graph.moved(spot, 1) == spot;
  for (const Edge& edge : graph.edges()) {
    if (edge.kind != EdgeKind::spatial || graph.is_removed(edge.from) || graph.is_removed(edge.to))
      continue;
    for (const Spot junction : {Spot{edge.from, edge.from_along}, Spot{edge.to, edge.to_along}}) {
      if (junction < spot || (junction == spot && !is_end)) {
        link.from = std::max(link.from, junction);
      } else {
        link.to = std::min(link.to, junction);
      }
    }
  }
  return link;
}

}  // namespace

void remove_ways(const PoseGraph& graph, const Goal& goal, RuleMap& rules) {
  if (goal.targets.empty()) throw InputError("remove needs the places that the way leads through");
  if (goal.targets.size() == 1)
    return remove_span(link_at(graph, spot_of(graph, goal.targets.front())), rules);
  for (const Pass& pass : passes_to_shut(graph, goal)) {
    Span span = span_of(pass);
    if (graph.moved(span.to, 1) == span.to) span.to = {span.to.vertex + 1};
    remove_span(span, rules);
  }
}

void discard_teach(const PoseGraph& graph, RuleMap& rules) {
  const std::optional<RunId> run = graph.last_teach();
  if (!run) throw InputError("the map has no teach to discard");
  remove_span(span_of(graph, *run), rules);
}

bool is_cut_off(const PoseGraph& graph, Spot spot) {
  const auto is_gone = [&](double metres) {
    return graph.rules().ahead(graph.moved(spot, metres), metres > 0).is_removed;
  };
  return is_gone(-0.1) && is_gone(0.1);
}

std::string places_cut_off(const PoseGraph& graph) {
  std::vector<std::string> names;
  for (const auto& [name, spot] : graph.places()) {
    if (is_cut_off(graph, spot)) names.push_back(in_quotes(name));
  }
  if (names.empty()) return "";
  return fmt::format("no way is left at {}; name {} anew, or undo", fmt::join(names, ", "),
                     names.size() == 1 ? "it" : "them");
}

void note_teach(PoseGraph& graph) {
  Undo undo{"the last teach", graph.markings()};
  remove_span(span_of(graph, graph.vertices().back().run), undo.markings.rules);
  graph.set_markings(graph.markings(), std::move(undo));
}

}  // namespace retrace::map
