#include <fmt/core.h>

#include "retrace/map/removal.hpp"
#include "retrace/map/spans.hpp"
#include "retrace/map/whereabouts.hpp"

namespace retrace::map {
namespace {

/// A teach that strays further from the old way is another way, m.
constexpr double kFurthestReplacement = 10;
constexpr double kAtEndOfWay = 0.05;

using Chain = std::map<VertexId, Pose2>;

/// The vertices of some passes, in the frame of the first, by the edges between them.
Chain chain_of(const PoseGraph& graph, const std::vector<Pass>& passes) {
  Chain chain;
  Pose3 pose;
  for (std::size_t i = 0; i < passes.size(); ++i) {
    const Pass& pass = passes[i];
    if (i > 0 && passes[i - 1].to != pass.from) {
      const Edge& edge = *graph.junction_between(passes[i - 1].to, pass.from);
      pose = pose *
             (edge.to == pass.from.vertex ? edge.T_from_to.mean : edge.T_from_to.mean.inverse());
    }
    for (VertexId id = pass.from.vertex;; id < pass.to.vertex ? ++id : --id) {
      chain[id] = pose.planar();
      if (id == pass.to.vertex) break;
      const Pose3& step = graph.edge_after(id < pass.to.vertex ? id : id - 1)->T_from_to.mean;
      pose = pose * (id < pass.to.vertex ? step : step.inverse());
    }
  }
  return chain;
}

/// An old way and the teach that is to take its place.
class Replacement {
 public:
  explicit Replacement(const Map& map) : map_(map), graph_(map.graph()) {
    const RunId run = graph_.vertices().back().run;
    const Span taught{{graph_.first_vertex(run)}, graph_.end_of(run)};
    const auto is_branch = [&](const Edge& edge) {
      return edge.kind == EdgeKind::spatial && edge.to == taught.from.vertex && edge.from < edge.to;
    };
    const auto branch = std::ranges::find_if(graph_.edges(), is_branch);
    const Edge& merge = graph_.edges().back();
    if (branch == graph_.edges().end() || merge.kind != EdgeKind::spatial ||
        merge.to >= taught.from.vertex)
      throw InputError("it must begin and end on older ways");
    const Spot from{branch->from, branch->from_along};
    const Spot to{merge.to, merge.to_along};
    old_ =
        plan_route(graph_, {.start = {from},
                            .stops = {{to}},
                            .blocked = {graph_.moved(taught.from, length_of(graph_, taught) / 2)},
                            .obeys_rules = false});
    old_chain_ = chain_of(graph_, old_.passes);
    new_chain_ = chain_of(graph_, {{from, from}, {taught.from, taught.to}});
    new_chain_.erase(from.vertex);
    const Pose2 T_last_merge = merge.T_from_to.mean.planar() * pose_at(map, to).planar();
    drift_ = (new_chain_.at(merge.from) * T_last_merge).position -
             (old_chain_.at(to.vertex) * pose_at(map, to).planar()).position;
    ends_ = {from, to};
  }

  void apply_to(Markings& markings) const {
    double travelled = 0;
    for (const Pass& pass : old_.passes) {
      if (pass.from == pass.to) continue;
      require_no_junction(pass);
      move_rules(pass, travelled, markings.rules);
      move_places(pass, travelled, markings);
      travelled += length_of(graph_, span_of(pass));
    }
    for (const Pass& pass : old_.passes)
      markings.rules.change(span_of(pass), [](Rules& rules) { rules.is_removed = true; });
  }

 private:
  bool is_within(const Pass& pass, Spot spot) const {
    const auto is_beside = [&](Spot end) {
      return graph_.moved(end, -kAtEndOfWay) <= spot && spot <= graph_.moved(end, kAtEndOfWay);
    };
    return span_of(pass).from <= spot && spot <= span_of(pass).to && !is_beside(ends_.from) &&
           !is_beside(ends_.to);
  }

  void require_no_junction(const Pass& pass) const {
    for (const Edge& edge : graph_.edges()) {
      if (edge.kind != EdgeKind::spatial || graph_.is_removed(edge.from) ||
          graph_.is_removed(edge.to))
        continue;
      if (old_chain_.contains(edge.from) && old_chain_.contains(edge.to)) continue;
      if (is_within(pass, {edge.from, edge.from_along}) ||
          is_within(pass, {edge.to, edge.to_along}))
        throw InputError(
            "another way joins the old one between its ends; teach each side of that junction "
            "alone");
    }
  }

  /// On the new way. The two have drifted apart by their ends, which is shared out along them.
  Foothold restated(const Pass& pass, double travelled, Spot spot,
                    const Pose2& T_spot_pose = {}) const {
    Pose2 pose = old_chain_.at(spot.vertex) * pose_at(map_, spot).planar() * T_spot_pose;
    travelled += std::abs(graph_.station_of(spot) - graph_.station_of(pass.from));
    pose.position = pose.position + (travelled / old_.length) * drift_;
    std::optional<Foothold> nearest;
    for (const auto& [vertex, T_chain_vertex] : new_chain_) {
      const Pose2 T_vertex_pose = between(T_chain_vertex, pose);
      const double least = nearest ? norm(nearest->T_spot_pose.position) : kFurthestReplacement;
      if (norm(T_vertex_pose.position) - graph_.length_after(vertex) > least) continue;
      const Foothold here = foothold_on(map_, vertex, T_vertex_pose);
      if (norm(here.T_spot_pose.position) < least) nearest = here;
    }
    if (!nearest)
      throw InputError(fmt::format("it strays over {} m from the shortest way between its ends",
                                   kFurthestReplacement));
    return *nearest;
  }

  void move_rules(const Pass& pass, double travelled, RuleMap& all) const {
    for_each_piece(graph_, span_of(pass), [&](Span piece, Rules rules) {
      if (pass.to < pass.from) {
        std::swap(rules.left, rules.right);
        if (rules.one_way != OneWay::none)
          rules.one_way =
              rules.one_way == OneWay::as_taught ? OneWay::against_teach : OneWay::as_taught;
      }
      // The end of one way is the next vertex, and must come out at the very same spot.
      const bool ends_way = piece.to.vertex < span_of(pass).to.vertex &&
                            piece.to.along == graph_.length_after(piece.to.vertex);
      const Spot a = restated(pass, travelled, piece.from).spot;
      const Spot b =
          restated(pass, travelled, ends_way ? Spot{piece.to.vertex + 1} : piece.to).spot;
      if (rules != Rules{}) all.change(span_of(Pass{a, b}), [&](Rules& here) { here = rules; });
    });
  }

  void move_places(const Pass& pass, double travelled, Markings& markings) const {
    constexpr double kSamePose = 0.5;
    for (const auto& [name, spot] : graph_.places()) {
      if (!is_within(pass, spot)) continue;
      Station& station = markings.stations[name];
      const auto [moved, T_spot_place] =
          restated(pass, travelled, spot, {station.offset, station.yaw.value_or(0)});
      markings.places[name] = moved;
      station.offset =
          station.yaw && norm(T_spot_place.position) < kSamePose ? T_spot_place.position : Vec2{};
      if (station.yaw) station.yaw = T_spot_place.yaw;
    }
  }

  const Map& map_;
  const PoseGraph& graph_;
  NetworkRoute old_;
  Pass ends_;
  Chain old_chain_;
  Chain new_chain_;
  Vec2 drift_;
};

}  // namespace

void replace_way(Map& map) {
  Markings markings = map.graph().markings();
  Replacement(map).apply_to(markings);
  map.graph().set_markings(std::move(markings), map.graph().undo());
}

}  // namespace retrace::map
