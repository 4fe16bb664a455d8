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

  std::vector<VertexId> vertices(const PoseGraph& graph) const;
};

struct TrackingLimits {
  double blind_distance = 0;
  double largest_sigma = 0;
};

/// What a localizer of any sensor knows between its matches. The graph must outlive it.
class Tracking {
 public:
  Tracking(const PoseGraph& graph, TrackingLimits limits) : graph_(&graph), limits_(limits) {}

  /// Forgets the fix, and says where to look for the next.
  void restart(SearchScope scope);
  void set_limit(VertexId limit) { scope_.limit = limit; }
  const SearchScope& scope() const { return scope_; }

  /// `is_seen` is false for a motion that only wheels or extrapolation vouch for.
  void advance(const UncertainPose& motion, bool is_seen);
  /// A frame has matched the map.
  void take(const Fix& fix);
  /// A frame has not, so far.
  void miss() { is_matched_ = false; }
  /// The robot may have been moved, so it is lost until a frame matches.
  void displace() { is_displaced_ = true; }
  bool is_displaced() const { return is_displaced_; }

  /// A search of the scope may take many frames.
  void begin_search() { is_searching_ = true; }
  bool is_searching() const { return is_searching_; }
  /// What came of the last search, for `reason`.
  void end_search(std::string finding);

  /// Restates the fix from a vertex a few edges away, whose submap serves from then on. False,
  /// and no change, for one that is further.
  bool move_to(VertexId vertex);
  /// Moves to the nearest vertex within a few edges, and returns the distance to it.
  double move_to_nearest();

  /// False before the first fix, and while lost.
  bool is_placed() const { return fix_ && !is_lost(); }
  bool is_lost() const;
  /// Whether a match from the present fix is still worth trying.
  bool has_prior() const;
  /// Only once the robot has been found. While it is lost, this is not to be trusted.
  const Fix& fix() const;
  bool has_been_found() const { return fix_.has_value(); }
  /// Whether the last frame matched the map.
  bool is_matched() const { return is_matched_; }
  /// How far the robot has gone since one did, m.
  double blind_distance() const { return blind_distance_; }
  /// Why the robot is not placed.
  std::string reason() const;

 private:
  const PoseGraph* graph_;
  TrackingLimits limits_;
  SearchScope scope_;
  std::optional<Fix> fix_;
  bool is_matched_ = false;
  bool is_displaced_ = false;
  bool is_searching_ = false;
  double blind_distance_ = 0;
  std::string finding_;
};

}  // namespace retrace
