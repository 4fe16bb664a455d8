#pragma once

#include "retrace/core/checked.hpp"
#include "retrace/map/whereabouts.hpp"

namespace retrace::map {

/// Writes the vertices, edges and paths of one teach, whatever its sensor. The caller gives each
/// new vertex a submap before the next checkpoint. The map must outlive it.
class RunWriter {
 public:
  /// Any run but a map's first branches from the way beside `from`.
  RunWriter(Map& map, const Run& run, const std::optional<Whereabouts>& from);

  /// True where the path has gained a pose. Motion before the first vertex does not count.
  bool advance(const UncertainPose& motion);
  bool is_vertex_due(double spacing) const;
  /// At the robot's pose.
  VertexId add_vertex(double t);
  /// Keeps the best fix of each vertex's way. It anchors a map that has no anchor yet.
  void note_gnss(const GnssFix& fix);
  /// Grades the newest way by a frame: whether it matched those before it, and fixed every
  /// direction.
  void note_frame(bool is_tracked, bool is_held);
  /// Puts the newest way in the map, as far as it has come.
  void save_path();
  /// Has the map saved, if that is due.
  void checkpoint(double t);
  /// Ends the run, with its merge into the way beside `into`. The caller saves both together.
  void finish(const std::optional<Whereabouts>& into);

  Map& map() { return map_; }
  RunId id() const { return run_; }
  /// In the display frame.
  const Pose3& pose() const { return T_map_robot_; }
  /// Only once there is a vertex.
  Fix fix() const { return {checked(vertex_), T_vertex_robot_}; }
  double travelled() const { return travelled_; }
  /// The robot's motion since the last pose of the path, up to which `travelled` counts.
  Pose3 since_last_pose() const { return path_.back().inverse() * T_vertex_robot_.mean; }

 private:
  /// Lengths of the newest way, in which a turn counts too.
  struct Coverage {
    double all = 0;
    double tracked = 0;
    double held = 0;
  };

  void save_grade();

  Map& map_;
  RunId run_;
  std::optional<Whereabouts> from_;
  Pose3 T_map_robot_;
  std::optional<VertexId> vertex_;
  UncertainPose T_vertex_robot_;
  double travelled_ = 0;
  std::vector<Pose3> path_;  ///< Since the last vertex, in its frame
  std::optional<double> last_checkpoint_;
  Coverage coverage_;
  Pose3 since_frame_;
};

}  // namespace retrace::map
