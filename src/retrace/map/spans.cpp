#include "retrace/map/spans.hpp"

#include <utility>

namespace retrace::map {

Span span_of(const PoseGraph& graph, RunId run) {
  return {{graph.first_vertex(run)}, {graph.end_of(run).vertex + 1}};
}

double length_of(const PoseGraph& graph, Span span) {
  return graph.station_of(span.to) - graph.station_of(span.from);
}

void for_each_piece(const PoseGraph& graph, Span span,
                    const std::function<void(Span piece, const Rules&)>& visit) {
  const auto& changes = graph.rules().changes();
  for (Spot from = span.from; from < span.to;) {
    Spot to = std::min(span.to, Spot{from.vertex + 1});
    if (const auto next = changes.upper_bound(from); next != changes.end())
      to = std::min(to, next->first);
    const Spot end =
        to.vertex == from.vertex ? to : Spot{from.vertex, graph.length_after(from.vertex)};
    if (from < end) visit({from, end}, graph.rules().after(from));
    from = to;
  }
}

std::vector<Span> spans_where(const PoseGraph& graph,
                              const std::function<bool(const Rules&)>& test) {
  std::vector<Span> spans;
  const auto& changes = graph.rules().changes();
  for (auto change = changes.begin(); change != changes.end();) {
    const auto end =
        std::find_if(change, changes.end(), [&](const auto& next) { return !test(next.second); });
    // The rules of one run may go straight on into those of the next.
    for (Spot from = change->first; end != changes.end() && from < end->first;) {
      const Spot last = graph.end_of(graph.vertices()[from.vertex].run);
      if (from < last) spans.push_back({from, std::min(last, end->first)});
      from = {last.vertex + 1};
    }
    change = end == changes.end() ? end : std::next(end);
  }
  return spans;
}

std::vector<Span> spans_with_rules(const PoseGraph& graph) {
  const auto& changes = graph.rules().changes();
  std::vector<Span> spans;
  for (Span rest : spans_where(graph, [](const Rules& rules) { return rules != Rules{}; })) {
    for (auto change = changes.upper_bound(rest.from); change->first < rest.to; ++change)
      spans.push_back({std::exchange(rest.from, change->first), change->first});
    spans.push_back(rest);
  }
  return spans;
}

std::vector<Span> spans_left(const PoseGraph& graph, RunId run) {
  const Span whole{{graph.first_vertex(run)}, graph.end_of(run)};
  if (whole.from == whole.to && !graph.is_removed(whole.from.vertex)) return {whole};
  std::vector<Span> spans;
  bool goes_on = false;
  for_each_piece(graph, whole, [&](Span piece, const Rules& rules) {
    if (!rules.is_removed && goes_on) spans.back().to = piece.to;
    if (!rules.is_removed && !goes_on) spans.push_back(piece);
    goes_on = !rules.is_removed;
  });
  return spans;
}

}  // namespace retrace::map
