#pragma once

#include <cstdint>
#include <limits>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "retrace/core/footprint.hpp"
#include "retrace/core/lie.hpp"
#include "retrace/core/machine.hpp"
#include "retrace/core/observation.hpp"
#include "retrace/map/markings.hpp"

namespace retrace {

enum class Sensor { laser, lidar, stereo };  ///< A planar scanner, a 3D one, or a pair of cameras

/// One drive that left something in the map: a teach leaves vertices, a repeat experiences.
struct Run {
  Sensor sensor = Sensor::laser;
  Pose3 T_robot_sensor;
  bool is_taught = true;
};

/// The robot's frame at one moment of a teach. Those of one run have consecutive numbers.
struct Vertex {
  RunId run = 0;
  double t = 0;
  double travelled = 0;  ///< Since the run began, m
  /// Odometry drifts, so this serves display and first guesses. Driving relies on edges alone.
  Pose3 T_map_vertex;
};

/// The stretch from one vertex to the next, or to the end of its run.
struct Way {
  // Measured on its path, so that planning a route needs to read none.
  double length = 0;                                     ///< Up to the path's last pose, m
  double reversed = 0;                                   ///< How much of it was driven backwards, m
  double tightest = std::numeric_limits<double>::max();  ///< The radius of its sharpest turn, m
  Vec3 end;                                              ///< In the vertex's frame

  /// As the rules have them at its middle. A change through `set_way` paints the whole way.
  std::optional<double> left;
  std::optional<double> right;
  std::optional<double> speed_limit;

  double driven_at = 0;  ///< The observations' time of the last traversal, s
};

enum class EdgeKind {
  temporal,  ///< From one vertex of a run to the next, by odometry
  spatial,   ///< Between two visits to one place, by localization: a branch or a merge
};

/// A taught edge. Only these are ever driven.
struct Edge {
  VertexId from = 0;
  VertexId to = 0;
  EdgeKind kind = EdgeKind::temporal;
  UncertainPose T_from_to;
  /// Where the two ways of a spatial edge meet, and by how much the second heads to the left.
  double from_along = 0;
  double to_along = 0;
  double turn = 0;
};

/// A vertex of an autonomous run: how the place of a taught vertex looked on a later day.
struct Experience {
  RunId run = 0;
  double t = 0;
  UncertainPose T_vertex_experience;  ///< Its spatial edge, from the taught vertex
  /// Its temporal edge, from what the same run left at the vertex `previous`.
  std::optional<VertexId> previous;
  UncertainPose T_previous_experience;
  std::vector<std::uint8_t> words;  ///< A camera's summary of how it looked
};

/// A taught vertex keeps a few experiences, in numbered slots.
struct ExperienceId {
  VertexId vertex = 0;
  std::uint8_t slot = 0;

  friend auto operator<=>(const ExperienceId&, const ExperienceId&) = default;
};

/// How well a teach saw the way from one vertex to the next.
struct Grade {
  double blur = 0;          ///< RMS distance of the teach's own scans from the submap, m
  double tracked = 1;       ///< The share of the way on which each frame matched those before it
  double held = 1;          ///< The share on which the scene fixed every direction
  bool is_blurred = false;  ///< The blur is large for the submap's voxels
  bool has_twin = false;    ///< Its scans fit another place as well
};

/// What a teach noted of a vertex beside its submap. Maps of release 0.1 have none of it.
struct VertexNotes {
  std::optional<GnssFix> gnss;
  Vec2 gnss_at;  ///< Where the robot was for that fix, in the vertex's frame
  std::optional<Grade> grade;
};

/// Where on Earth the layout lies. It serves display only.
struct GeoAnchor {
  VertexId vertex = 0;
  double latitude = 0;  ///< Degrees, WGS 84
  double longitude = 0;
  double yaw = 0;  ///< Of the vertex, from east towards north, rad
};

/// The map's skeleton, which is small enough to stay in memory. A copy serves another thread for
/// layouts and route previews.
class PoseGraph {
 public:
  /// Whatever changes the graph throws InputError for a reference to something that it lacks.
  RunId add(const Run& run);
  VertexId add(const Vertex& vertex);
  void add(const Edge& edge);
  void set_way(VertexId vertex, const Way& way);
  /// They count as a change of the vertex's way.
  void set_notes(VertexId vertex, const VertexNotes& notes);
  /// What a teach found of its robot's sensors.
  void set_calibration(RunId run, const SensorCalibration& calibration);
  /// The outline of the robot that drove a teach.
  void set_body(RunId run, const Footprint& body);
  /// Each removes its subject where given nothing.
  void set_place(const std::string& name, std::optional<Spot> spot);
  void set_anchor(std::optional<GeoAnchor> anchor);
  void set_experience(ExperienceId id, const std::optional<Experience>& experience);
  /// Replaces all that the operator has written, and the way back from that.
  void set_markings(Markings markings, std::optional<Undo> undo);

  const std::vector<Run>& runs() const { return runs_; }
  const std::vector<Vertex>& vertices() const { return vertices_; }
  const std::vector<Edge>& edges() const { return edges_; }
  const std::vector<Way>& ways() const { return ways_; }            ///< By vertex
  const std::vector<VertexNotes>& notes() const { return notes_; }  ///< By vertex
  const std::map<std::string, Spot>& places() const { return markings_.places; }
  const Markings& markings() const { return markings_; }
  const RuleMap& rules() const { return markings_.rules; }
  const std::optional<Undo>& undo() const { return undo_; }
  const std::optional<GeoAnchor>& anchor() const { return anchor_; }
  const std::map<ExperienceId, Experience>& experiences() const { return experiences_; }
  const std::map<RunId, SensorCalibration>& calibrations() const { return calibrations_; }
  /// Release 0.1 kept none, and nor does a teach with no robot file.
  const std::map<RunId, Footprint>& bodies() const { return bodies_; }
  std::vector<ExperienceId> experiences_at(VertexId vertex) const;

  /// Rises with every change but those of experiences and traversal times.
  std::uint64_t revision() const { return revision_; }
  std::uint64_t markings_revision() const { return markings_revision_; }

  struct Neighbour {
    VertexId id = 0;
    UncertainPose T_origin_vertex;
  };
  /// `origin` and the vertices within `hops` edges of it, fewest hops first.
  std::vector<Neighbour> around(VertexId origin, int hops) const;
  /// The temporal edge that leaves a vertex; null at the end of its run.
  const Edge* edge_after(VertexId vertex) const;

  /// The spatial edge that joins two spots, in either order; null where none does.
  const Edge* junction_between(Spot a, Spot b) const;

  /// Both throw InputError for a run with no vertex.
  VertexId first_vertex(RunId run) const;
  Spot end_of(RunId run) const;
  /// Up to the next vertex, or to the end of the run, m.
  double length_after(VertexId vertex) const;
  /// How far into its run a spot lies, m.
  double station_of(Spot spot) const { return vertices_[spot.vertex].travelled + spot.along; }
  /// The spot so much further along the same run, or at its end.
  Spot moved(Spot spot, double metres) const;

  /// Whether the ways on both sides of a vertex have been removed.
  bool is_removed(VertexId vertex) const;
  /// The last teach of which something is left.
  std::optional<RunId> last_teach() const;
  bool has_ways() const { return last_teach().has_value(); }

  void note_traversal(VertexId vertex, double t);
  /// The ways that have changed since the last call, for a store to save.
  std::vector<VertexId> take_changed_ways();

 private:
  void require_vertex(VertexId vertex) const;
  void mark_changed(VertexId vertex);

  std::vector<Run> runs_;
  std::vector<Vertex> vertices_;
  std::vector<Edge> edges_;
  std::vector<std::vector<std::size_t>> edges_at_;
  std::vector<Way> ways_;
  std::vector<VertexNotes> notes_;
  Markings markings_;
  std::optional<Undo> undo_;
  std::uint64_t markings_revision_ = 0;
  std::optional<GeoAnchor> anchor_;
  std::map<ExperienceId, Experience> experiences_;
  std::map<RunId, SensorCalibration> calibrations_;
  std::map<RunId, Footprint> bodies_;
  std::uint64_t revision_ = 0;
  std::vector<VertexId> changed_ways_;
  std::vector<bool> is_changed_;
};

}  // namespace retrace
