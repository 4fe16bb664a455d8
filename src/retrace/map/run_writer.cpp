#include "retrace/map/run_writer.hpp"

#include <utility>

#include "retrace/map/gnss.hpp"
#include "retrace/map/grades.hpp"

namespace retrace::map {
namespace {

constexpr double kPathSpacing = 0.05;
constexpr double kPathTurn = 0.03;
/// With the store's own delay, at most a second of a teach is ever unsaved.
constexpr double kCheckpointPeriod = 0.7;

}  // namespace

RunWriter::RunWriter(Map& map, const Run& run, const std::optional<Whereabouts>& from)
    : map_(map), run_(map.graph().add(run)), from_(from) {
  if (!from) return;
  T_map_robot_ = map.graph().vertices()[from->vertex].T_map_vertex * from->T_vertex_robot.mean;
}

bool RunWriter::advance(const UncertainPose& motion) {
  if (!vertex_) return true;
  T_map_robot_ = T_map_robot_ * motion.mean;
  T_vertex_robot_ = T_vertex_robot_ * motion;
  since_frame_ = since_frame_ * motion.mean;
  const Pose3 moved = path_.back().inverse() * T_vertex_robot_.mean;
  if (length_of(moved) < kPathSpacing && turn_of(moved) < kPathTurn) return false;
  travelled_ += length_of(moved);
  path_.push_back(T_vertex_robot_.mean);
  return true;
}

bool RunWriter::is_vertex_due(double spacing) const {
  return !vertex_ || travelled_ >= map_.graph().vertices()[*vertex_].travelled + spacing;
}

VertexId RunWriter::add_vertex(double t) {
  PoseGraph& graph = map_.graph();
  const VertexId id =
      graph.add(Vertex{.run = run_, .t = t, .travelled = travelled_, .T_map_vertex = T_map_robot_});
  graph.note_traversal(id, t);
  if (vertex_) {
    graph.add(Edge{.from = *vertex_, .to = id, .T_from_to = T_vertex_robot_});
    if (path_.size() > 1) path_.pop_back();  // It begins the new vertex's path
    map_.put_path(*vertex_, path_);
    save_grade();
  } else if (from_) {
    graph.add(Edge{.from = from_->vertex,
                   .to = id,
                   .kind = EdgeKind::spatial,
                   .T_from_to = from_->T_vertex_robot,
                   .from_along = from_->stance.spot.along,
                   .turn = from_->turn});
  }
  vertex_ = id;
  T_vertex_robot_ = {};
  path_ = {Pose3{}};
  save_path();
  return id;
}

void RunWriter::note_gnss(const GnssFix& fix) {
  constexpr double kClearlyBetter = 0.7;
  if (!vertex_ || !fix.is_possible()) return;
  VertexNotes notes = map_.graph().notes()[*vertex_];
  if (notes.gnss && fix.sigma > kClearlyBetter * notes.gnss->sigma) return;
  notes.gnss = fix;
  notes.gnss_at = T_vertex_robot_.mean.planar().position;
  map_.graph().set_notes(*vertex_, notes);
}

void RunWriter::note_frame(bool is_tracked, bool is_held) {
  const double stride = length_of(since_frame_) + turn_of(since_frame_);
  since_frame_ = {};
  coverage_.all += stride;
  coverage_.tracked += is_tracked ? stride : 0;
  coverage_.held += is_held ? stride : 0;
}

void RunWriter::save_grade() {
  // So that one frame does not condemn the stub at the end of a teach, m.
  constexpr double kBenefitOfDoubt = 0.3;
  const Coverage way = std::exchange(coverage_, {});
  regrade(map_.graph(), fix().vertex, [&](Grade& grade) {
    grade.tracked = (way.tracked + kBenefitOfDoubt) / (way.all + kBenefitOfDoubt);
    grade.held = (way.held + kBenefitOfDoubt) / (way.all + kBenefitOfDoubt);
  });
}

void RunWriter::checkpoint(double t) {
  if (last_checkpoint_ && t < *last_checkpoint_ + kCheckpointPeriod) return;
  save_path();
  map_.checkpoint();
  last_checkpoint_ = t;
}

void RunWriter::finish(const std::optional<Whereabouts>& into) {
  save_path();
  save_grade();
  if (!map_.graph().anchor()) map_.graph().set_anchor(anchor_by_gnss(map_.graph(), run_));
  if (into) {
    const VertexId last = fix().vertex;
    map_.graph().add(Edge{.from = last,
                          .to = into->vertex,
                          .kind = EdgeKind::spatial,
                          .T_from_to = T_vertex_robot_ * into->T_vertex_robot.inverse(),
                          .from_along = map_.graph().ways()[last].length,
                          .to_along = into->stance.spot.along,
                          .turn = -into->turn});
  }
}

void RunWriter::save_path() {
  std::vector<Pose3> path = path_;
  if (path.back() != T_vertex_robot_.mean) path.push_back(T_vertex_robot_.mean);
  map_.put_path(fix().vertex, path);
}

}  // namespace retrace::map
