#pragma once

#include <functional>
#include <vector>

#include "retrace/map/routing.hpp"

namespace retrace::map {

inline Span span_of(const Pass& pass) {
  return {std::min(pass.from, pass.to), std::max(pass.from, pass.to)};
}
/// All of a run, and up to the first spot of the next, so that it holds the run's end too.
Span span_of(const PoseGraph& graph, RunId run);
double length_of(const PoseGraph& graph, Span span);
using retrace::length_of;

/// Cuts a span at each vertex and each change of the rules.
void for_each_piece(const PoseGraph& graph, Span span,
                    const std::function<void(Span piece, const Rules&)>& visit);
/// The longest spans whose rules pass a test that the absence of rules fails.
std::vector<Span> spans_where(const PoseGraph& graph,
                              const std::function<bool(const Rules&)>& test);
/// Those on which the same rules hold, and not none.
std::vector<Span> spans_with_rules(const PoseGraph& graph);
/// What is left of a run, without what has been removed.
std::vector<Span> spans_left(const PoseGraph& graph, RunId run);

}  // namespace retrace::map
