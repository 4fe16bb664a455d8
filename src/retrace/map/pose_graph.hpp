#pragma once

#include <cstdint>
#include <vector>

#include "retrace/core/lie.hpp"

namespace retrace {

/// Runs and vertices are numbered from zero, in the order in which they were made.
using RunId = std::uint32_t;
using VertexId = std::uint32_t;

enum class Sensor { laser, lidar };  ///< A planar scanner, or a 3D one

/// One drive that left vertices in the map.
struct Run {
  Sensor sensor = Sensor::laser;
  Pose3 T_robot_sensor;
};

/// The robot's frame at one moment of a run.
struct Vertex {
  RunId run = 0;
  double t = 0;
  double travelled = 0;  ///< Since the run began, m
  /// Odometry drifts, so this serves display and first guesses. Driving relies on edges alone.
  Pose3 T_map_vertex;
};

enum class EdgeKind {
  temporal,  ///< From one vertex of a run to the next, by odometry
  spatial,   ///< Between two visits to one place, by localization
};

struct Edge {
  VertexId from = 0;
  VertexId to = 0;
  EdgeKind kind = EdgeKind::temporal;
  UncertainPose T_from_to;
};

/// The map's skeleton, which is small enough to stay in memory.
class PoseGraph {
 public:
  /// Each throws InputError for a reference to something that the graph does not hold.
  RunId add(const Run& run);
  VertexId add(const Vertex& vertex);
  void add(const Edge& edge);

  const std::vector<Run>& runs() const { return runs_; }
  const std::vector<Vertex>& vertices() const { return vertices_; }
  const std::vector<Edge>& edges() const { return edges_; }

  struct Neighbour {
    VertexId id = 0;
    UncertainPose T_origin_vertex;
  };
  /// `origin` and the vertices within `hops` edges of it, fewest hops first.
  std::vector<Neighbour> around(VertexId origin, int hops) const;
  /// The temporal edges of a run, in the order driven.
  std::vector<Edge> chain(RunId run) const;
  /// Throws InputError for a run with no vertex.
  VertexId first_vertex(RunId run) const;

 private:
  std::vector<Run> runs_;
  std::vector<Vertex> vertices_;
  std::vector<Edge> edges_;
  std::vector<std::vector<std::size_t>> edges_at_;
};

}  // namespace retrace
