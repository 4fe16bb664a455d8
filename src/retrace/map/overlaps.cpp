#include "retrace/map/overlaps.hpp"

#include <algorithm>
#include <set>

#include "retrace/map/spans.hpp"

namespace retrace::map {
namespace {

constexpr double kSameGround = 0.35;
/// Two ways that part company have shared their ground only if they ran together for this long, m.
constexpr double kLongerThanAFork = 4;
constexpr double kSeam = 0.3;

struct Overlap {
  Span span;
  bool is_backwards = false;
  /// Each end is cut off by that of a pass or of its own run, and not where the ways part.
  bool is_cut_at_from = false;
  bool is_cut_at_to = false;
};

/// From a vertex to the end of its way, in its frame; none where the way doubles back.
std::optional<Vec2> chord_of(const PoseGraph& graph, VertexId vertex) {
  const Edge* edge = graph.edge_after(vertex);
  const Vec3 end = edge != nullptr ? edge->T_from_to.mean.position : graph.ways()[vertex].end;
  const Vec2 chord{end.x, end.y};
  if (!(norm(chord) > 0.8 * graph.length_after(vertex))) return std::nullopt;
  return chord;
}

/// The part of a neighbour's way that lies under the line from `a` to `b`.
std::optional<Overlap> overlap_with(const PoseGraph& graph, const PoseGraph::Neighbour& other,
                                    Vec2 a, Vec2 b) {
  const std::optional<Vec2> chord = chord_of(graph, other.id);
  if (!chord) return std::nullopt;
  const Pose2 T_chord_vertex =
      (other.T_origin_vertex.mean.planar() * Pose2{.yaw = angle_of(*chord)}).inverse();
  a = T_chord_vertex * a;
  b = T_chord_vertex * b;
  const bool is_backwards = b.x < a.x;
  if (is_backwards) std::swap(a, b);
  const double from = std::max(a.x, 0.0);
  const double to = std::min(b.x, norm(*chord));
  if (to - from < 0.02 || b.x - a.x < 0.85 * distance(a, b)) return std::nullopt;
  for (const double x : {from, to}) {
    if (std::abs(std::lerp(a.y, b.y, (x - a.x) / (b.x - a.x))) > kSameGround) return std::nullopt;
  }
  const double scale = graph.length_after(other.id) / norm(*chord);
  return Overlap{.span = {{other.id, from * scale}, {other.id, to * scale}},
                 .is_backwards = is_backwards,
                 .is_cut_at_from = a.x > -kSeam,
                 .is_cut_at_to = b.x < norm(*chord) + kSeam};
}

void add_overlaps(const PoseGraph& graph, const Pass& pass, const std::set<VertexId>& junctions,
                  std::vector<Overlap>& all) {
  const VertexId hops = graph.runs().front().sensor == Sensor::stereo ? 60 : 10;
  const Span span = span_of(pass);
  for (VertexId vertex = span.from.vertex; vertex <= span.to.vertex; ++vertex) {
    const auto junction = junctions.lower_bound(vertex - std::min(vertex, hops));
    const std::optional<Vec2> chord = chord_of(graph, vertex);
    if (junction == junctions.end() || *junction > vertex + hops || !chord) continue;
    const double length = graph.length_after(vertex);
    const Span piece{std::max(span.from, Spot{vertex}), std::min(span.to, Spot{vertex, length})};
    for (const PoseGraph::Neighbour& other : graph.around(vertex, static_cast<int>(2 * hops + 1))) {
      if (other.id == vertex) continue;
      std::optional<Overlap> found = overlap_with(
          graph, other, (piece.from.along / length) * *chord, (piece.to.along / length) * *chord);
      if (!found) continue;
      bool is_first = length_of(graph, {span.from, piece.from}) < kSeam;
      bool is_last = length_of(graph, {piece.to, span.to}) < kSeam;
      if (found->is_backwards) std::swap(is_first, is_last);
      found->is_cut_at_from &= is_first;
      found->is_cut_at_to &= is_last;
      found->is_backwards ^= pass.to < pass.from;
      all.push_back(*found);
    }
  }
}

std::vector<Overlap> joined(const PoseGraph& graph, std::vector<Overlap> pieces) {
  std::ranges::stable_sort(pieces, {}, [](const Overlap& piece) { return piece.span.from; });
  std::vector<Overlap> whole;
  for (const Overlap& piece : pieces) {
    if (whole.empty() || whole.back().is_backwards != piece.is_backwards ||
        graph.moved(whole.back().span.to, kSeam) < piece.span.from) {
      whole.push_back(piece);
    } else if (whole.back().span.to < piece.span.to) {
      whole.back().span.to = piece.span.to;
      whole.back().is_cut_at_to = piece.is_cut_at_to;
    }
  }
  return whole;
}

}  // namespace

std::vector<Pass> overlaps_of(const PoseGraph& graph, const std::vector<Pass>& passes) {
  std::set<VertexId> junctions;
  for (const Edge& edge : graph.edges()) {
    if (edge.kind == EdgeKind::spatial) junctions.insert({edge.from, edge.to});
  }
  std::vector<Overlap> pieces;
  for (const Pass& pass : passes) add_overlaps(graph, pass, junctions, pieces);

  std::vector<Pass> overlaps;
  for (const auto& [span, is_backwards, is_cut_at_from, is_cut_at_to] :
       joined(graph, std::move(pieces))) {
    const bool begins_run = length_of(graph, {graph.moved(span.from, -1), span.from}) < kSeam;
    const bool ends_run = length_of(graph, {span.to, graph.moved(span.to, 1)}) < kSeam;
    const bool is_fork = !(is_cut_at_from || begins_run) || !(is_cut_at_to || ends_run);
    if (is_fork && length_of(graph, span) < kLongerThanAFork) continue;
    overlaps.push_back(is_backwards ? Pass{span.to, span.from} : Pass{span.from, span.to});
  }
  return overlaps;
}

}  // namespace retrace::map
