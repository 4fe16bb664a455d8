#pragma once

#include "retrace/core/robot.hpp"
#include "retrace/map/reader.hpp"
#include "retrace/map/submap_cache.hpp"
#include "retrace/map/tracking.hpp"
#include "retrace/obstacles/sighting.hpp"
#include "retrace/vision/height_memory.hpp"
#include "retrace/vision/vision_options.hpp"

namespace retrace::vision {

/// Place-dependent terrain assessment. The heights ahead are compared with those that the robot has
/// driven over at that place, so that slow growth is accepted and a sudden change is not. The
/// points may come from stereo depth or a lidar.
class TerrainAssessor {
 public:
  /// One vertex's patch, as it looks now.
  struct Verdict {
    VertexId vertex = 0;
    double change =
        0;  ///< The worst cell's in the robot's lane, against the most alike earlier pass
  };

  /// Each vertex answers for the ground that is nearer to it than to the next, `spacing` away.
  TerrainAssessor(map::Reader map, Robot robot, const VisionOptions& options, double spacing,
                  double margin);

  /// Call it at every step, with whatever points there are, in the robot's frame.
  void add(const Pose3& motion, std::span<const Point3f> points);
  /// For a map to keep.
  HeightPatch underfoot(const Pose3& T_patch_robot = {}) const {
    return memory_.patch(T_patch_robot, reach_);
  }
  /// The map's patches or paths have changed.
  void forget_places() { places_.clear(); }

  /// Both are about the last points.
  Sighting assess(const Fix& fix);
  /// With no map: whatever stands above the plane of the wheels.
  Sighting solids() const;

  /// Of the last assessment, for the patches whose lane was in view.
  const std::vector<Verdict>& verdicts() const { return verdicts_; }

 private:
  struct Place {
    std::vector<HeightPatch> passes;  ///< The taught one first
    std::vector<bool> is_lane;        ///< By cell: the teach drove over it
  };

  Place load(VertexId vertex) const;
  void judge(VertexId vertex, std::span<const Point3f> points, const Pose3& T_robot_vertex,
             Sighting& sighting);
  Sighting with_rays(Sighting sighting) const;

  map::Reader map_;
  Robot robot_;
  VisionOptions options_;
  double spacing_;
  double reach_;
  HeightMemory memory_;
  std::vector<Point3f> points_;
  SubmapCache<const Place> places_{24};
  std::vector<Verdict> verdicts_;
};

}  // namespace retrace::vision
