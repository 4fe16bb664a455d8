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
  explicit SweptArea(Footprint footprint) : footprint_(std::move(footprint)) {}

  /// Adds one unbroken drive.
  void add(std::span<const Pose2> path);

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
    std::vector<Stance> stances;
  };

  Footprint footprint_;
  std::vector<Stretch> stretches_;
};

/// Along the taught ways within `hops` of a vertex, in its frame. `T_taught_robot` is the robot's
/// frame in the one whose path the teach recorded.
SweptArea swept_around(const Map& map, VertexId vertex, int hops, const Footprint& footprint,
                       const Pose3& T_taught_robot);

}  // namespace retrace::map
