#pragma once

#include <span>
#include <vector>

#include "retrace/core/footprint.hpp"
#include "retrace/map/map.hpp"

namespace retrace::map {

/// For range noise and the error of localization, m.
inline constexpr double kSweptTolerance = 0.03;

/// The ground that a footprint covered along some paths.
class SweptArea {
 public:
  explicit SweptArea(Footprint footprint) : bodies_{std::move(footprint)} {}

  /// Adds one unbroken drive.
  void add(std::span<const Pose2> path);
  /// The same, by another body.
  void add(std::span<const Pose2> path, Footprint body);

  /// Whether the body came within `tolerance` of the point, or if negative, that far over it.
  bool covers(Vec2 point, double tolerance) const;

 private:
  struct Stance {
    Vec2 position;
    Vec2 heading;
  };
  /// A few consecutive stances, and a disc that holds the body at all of them.
  struct Stretch {
    Disc bound;
    std::size_t body = 0;
    std::vector<Stance> stances;
  };

  void sweep(std::span<const Pose2> path, std::size_t body);

  std::vector<Footprint> bodies_;
  std::vector<Stretch> stretches_;
};

/// The body that taught a vertex's way, where `own` is known to reach beyond that; otherwise null.
const Footprint* smaller_teacher(const PoseGraph& graph, VertexId vertex, const Footprint& own);

/// What a robot may take to have been driven through: no more than the teach really was.
/// Along the taught ways within `hops` of a vertex, in its frame. `T_taught_robot` is the robot's
/// frame in the one whose path the teach recorded.
SweptArea swept_around(const Map& map, VertexId vertex, int hops, const Footprint& footprint,
                       const Pose3& T_taught_robot);

}  // namespace retrace::map
