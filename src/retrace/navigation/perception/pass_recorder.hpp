#pragma once

#include "retrace/map/whereabouts.hpp"
#include "retrace/vision/terrain_assessor.hpp"

namespace retrace::navigation {

/// Says what a repeat drove over at each vertex, once it has left that vertex. Only a robot that
/// kept to the taught line has shown that the heights there can be driven.
class PassRecorder {
 public:
  explicit PassRecorder(const Map& map) : graph_(map.graph()), ways_(map, {}) {}

  /// Call it at every step. `fix` is null where the robot is not sure of its place.
  void follow(const Pose3& motion, const Fix* fix) {
    constexpr double kOnTheLine = 0.12;
    T_vertex_robot_ = T_vertex_robot_ * motion;
    if (fix != nullptr && fix->vertex != vertex_) {
      T_left_robot_ = kept_to_line_ ? std::optional(T_vertex_robot_) : std::nullopt;
      vertex_ = fix->vertex;
      kept_to_line_ = true;
    }
    kept_to_line_ = kept_to_line_ && fix != nullptr && ways_.beside(*fix).offset < kOnTheLine;
    if (fix != nullptr) T_vertex_robot_ = fix->T_vertex_robot.mean;
  }

  /// In the frame of the vertex that the last step left; empty where nothing is vouched for.
  HeightPatch heights_left(const vision::TerrainAssessor& assessor) const {
    return T_left_robot_ ? assessor.underfoot(*T_left_robot_) : HeightPatch{};
  }

  /// The same of the vertex where the robot has arrived, if it stands at the end of that one's way.
  /// No repeat ever leaves a run's last vertex forwards.
  HeightPatch heights_at_end(const vision::TerrainAssessor& assessor) {
    constexpr double kAtTheEnd = 0.15;
    if (!vertex_ || !kept_to_line_) return {};
    const Spot spot = ways_.beside({*vertex_, {T_vertex_robot_}}).stance.spot;
    const bool is_at_end =
        spot.vertex == *vertex_ && spot.along > graph_.ways()[spot.vertex].length - kAtTheEnd;
    return is_at_end ? assessor.underfoot(T_vertex_robot_) : HeightPatch{};
  }

 private:
  const PoseGraph& graph_;
  WayFinder ways_;
  std::optional<VertexId> vertex_;
  Pose3 T_vertex_robot_;
  bool kept_to_line_ = false;
  std::optional<Pose3> T_left_robot_;
};

}  // namespace retrace::navigation
