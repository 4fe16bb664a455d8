#pragma once

#include <optional>
#include <string>
#include <vector>

#include "retrace/map/pose_graph.hpp"

namespace retrace {

/// The robot's place on a relative map.
struct Fix {
  VertexId vertex = 0;
  UncertainPose T_vertex_robot;
};

/// Where to look for a robot.
struct SearchScope {
  std::optional<VertexId> hint;  ///< Tried first, with the benefit of the doubt
  /// In place of the whole map.
  std::optional<std::vector<VertexId>> only;
  /// Vertices from this one on are passed over, so that a teach cannot find itself.
  VertexId limit = std::numeric_limits<VertexId>::max();
  /// Where the operator says that the robot is, facing as the robot of the teach did.
  std::optional<Fix> told;
  std::optional<bool> turned_about;  ///< From that, if the operator says
  std::optional<Fix> kept;           ///< Where it was before a restart

  std::vector<VertexId> vertices(const PoseGraph& graph) const;
};

/// What is known of the robot's place apart from its frames. It chooses among places that a frame
/// cannot tell apart, and does no more.
struct Clues {
  std::optional<VertexId> start;  ///< Where drives usually begin
  std::optional<Fix> told;        ///< As in SearchScope
  std::optional<bool> turned_about;
  std::optional<Fix> last;  ///< Where it was last placed, carried on by odometry
  /// That was before a restart, so the scene has not yet spoken against it.
  bool trusts_last = false;
  std::optional<GnssFix> gnss;
  Pose3 moved;  ///< Since `start` and `told` held
};

struct TrackingLimits {
  double blind_distance = 0;
  double largest_sigma = 0;
  double largest_slide = 0;  ///< Takes its place along the way, while walls hold the robot across
};

/// What a localizer of any sensor knows between its matches. The graph must outlive it.
class Tracking {
 public:
  /// Why a fix is no longer believed, though frames may still match at it.
  enum class Objection { none, sudden_change, contradiction };

  Tracking(const PoseGraph& graph, TrackingLimits limits) : graph_(&graph), limits_(limits) {}

  /// Forgets the fix, and says where to look for the next.
  void restart(SearchScope scope);
  /// The robot has been moved, so what was said of its place no longer holds.
  void forget_hints() {
    scope_.hint.reset();
    scope_.told.reset();
    scope_.kept.reset();
  }
  void set_limit(VertexId limit) { scope_.limit = limit; }
  const SearchScope& scope() const { return scope_; }
  /// A receiver's newest fix, or nothing once that is stale.
  void hear(const std::optional<GnssFix>& gnss) { gnss_ = gnss; }
  Clues clues() const;
  /// Where the robot last was, was said to be, or usually starts.
  std::optional<VertexId> likeliest_vertex() const;

  /// `is_seen` is false for a motion that only wheels or extrapolation vouch for. Without a
  /// `likely_error`, here and in `take`, the pose's own covariance serves.
  void advance(const UncertainPose& motion, bool is_seen,
               const std::optional<Covariance>& likely_error = std::nullopt);
  /// A frame has matched the map.
  void take(const Fix& fix, const std::optional<Covariance>& likely_error = std::nullopt);
  /// A frame has not, so far.
  void miss() { is_matched_ = false; }
  /// The robot may be elsewhere, so it is lost until a frame matches. A search gives the old place
  /// the benefit of the doubt only if it `is_still_likely`.
  void displace(Objection objection = Objection::sudden_change, bool is_still_likely = false) {
    objection_ = objection;
    is_still_likely_ = is_still_likely;
  }
  bool is_displaced() const { return objection_ != Objection::none; }

  /// A search of the scope may take many frames.
  void begin_search() { is_searching_ = true; }
  bool is_searching() const { return is_searching_; }
  /// What came of the last search, for `reason`, and the places that it could not tell apart.
  void end_search(std::string finding, std::vector<Fix> rivals = {});
  /// Whether one has ended without a fix since the last restart.
  bool has_searched_in_vain() const { return !finding_.empty(); }
  /// Carried on by odometry.
  const std::vector<Fix>& rivals() const { return rivals_; }

  /// Restates the fix from a vertex a few edges away, whose submap serves from then on. False,
  /// and no change, for one that is further.
  bool move_to(VertexId vertex);
  /// The same place, as known by a shorter chain of edges.
  void restate(const Fix& fix) { fix_ = fix; }
  /// Moves to the nearest vertex within a few edges, and returns the distance to it.
  double move_to_nearest();

  /// False before the first fix, and while lost.
  bool is_placed() const { return fix_ && !is_lost(); }
  bool is_lost() const;
  /// Whether a match from the present fix is still worth trying.
  bool has_prior() const;
  /// Only once the robot has been found. While it is lost, this is not to be trusted.
  const Fix& fix() const;
  /// The fix's own covariance is a bound to search and to stop by. This one, about no motion, is
  /// the best guess at its error.
  const UncertainPose& likely_error() const { return likely_error_; }
  /// Whether the last match held the robot across its way, but not along it.
  bool is_between_walls() const { return is_between_walls_; }
  /// Across the way, m.
  double lateral_sigma() const;
  bool has_been_found() const { return fix_.has_value(); }
  /// Whether the last frame matched the map.
  bool is_matched() const { return is_matched_; }
  /// How far the robot has gone since one did, m.
  double blind_distance() const { return blind_distance_; }
  /// Why the robot is not placed.
  std::string reason() const;

 private:
  double largest_sigma() const;

  const PoseGraph* graph_;
  TrackingLimits limits_;
  SearchScope scope_;
  std::optional<GnssFix> gnss_;
  Pose3 since_restart_;
  std::optional<Fix> fix_;
  UncertainPose likely_error_;
  bool is_between_walls_ = false;
  bool is_matched_ = false;
  Objection objection_ = Objection::none;
  bool is_still_likely_ = false;
  bool is_searching_ = false;
  double blind_distance_ = 0;
  std::string finding_;
  std::vector<Fix> rivals_;
};

}  // namespace retrace
