#pragma once

#include <deque>
#include <functional>

#include "retrace/lidar/mapping/keyframe.hpp"
#include "retrace/lidar/odometry/odometry.hpp"
#include "retrace/map/run_writer.hpp"

namespace retrace::lidar {

/// Turns odometry into one run of a map, with a submap for each vertex.
///
/// A vertex gets a submap at once, so that the map is whole at every commit, and a better one when
/// the robot has gone far enough past it to have seen it from both sides.
class Mapper {
 public:
  static constexpr double kCloudVertexSpacing = 5;
  /// The heights around a vertex that the robot is at or has just passed, if any are kept.
  using Heights = std::function<HeightPatch(const Pose3& T_vertex_robot)>;

  /// `run` must outlive it.
  Mapper(map::RunWriter& run, Sensor sensor, Robot robot, const LidarOptions& options,
         Heights heights);

  void add(const OdometryStep& step, double t);
  /// Completes the last submaps.
  void finish();
  /// The submaps before this one will not change again.
  VertexId first_incomplete() const { return first_incomplete_; }

 private:
  /// Distances along the path, m.
  struct Spacing {
    double keyframe = 0;
    double vertex = 0;
    double submap = 0;   ///< A submap takes the keyframes this far to each side of its vertex
    double witness = 0;  ///< A keyframe is cleaned by those this far to each side of it
  };
  struct Visit {
    Pose3 T_map_robot;
    double travelled = 0;
  };

  void note_visit(const std::optional<Vec3>& up);
  void keep_keyframe(const Scan& scan);
  void clean_keyframes(double up_to);
  void complete_submaps(double up_to);
  Submap build_submap(VertexId id) const;
  HeightPatch slope_marks(VertexId id) const;
  void remove_bias(VertexId id, Submap& submap) const;

  map::RunWriter& run_;
  Map& map_;
  Robot robot_;
  LidarOptions options_;
  Heights heights_;
  bool planar_;
  Spacing spacing_;

  Point3f up_{.z = 1};            ///< The mean of the robot's own, in the display frame
  std::optional<Point3f> plumb_;  ///< The same by an accelerometer
  VertexId first_incomplete_;
  std::map<VertexId, HeightPatch> patches_;  ///< Of the incomplete submaps
  std::deque<Visit> visits_;
  std::deque<Keyframe> keyframes_;
  double cell_ = 1;
};

}  // namespace retrace::lidar
