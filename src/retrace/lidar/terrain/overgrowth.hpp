#pragma once

#include <vector>

#include "retrace/core/lie.hpp"
#include "retrace/lidar/terrain/taught_terrain.hpp"

namespace retrace::lidar {

/// Tells what has risen all round, as grass and snow do, from what has been put down. It keeps the
/// heights last seen in coarse blocks about the robot, since a lidar does not see the ground
/// nearby.
class Overgrowth {
 public:
  explicit Overgrowth(double most) : most_(static_cast<float>(most)), blocks_(kSide * kSide) {}

  /// Begins a scan, whose points are in the robot's frame.
  void advance(const Pose3& T_before_now);
  void add(Point3f point, const TaughtTerrain::Height& height);
  /// Once all its points have been added.
  void conclude();
  TaughtTerrain::Allowance allowance_at(Point3f point);

 private:
  static constexpr std::size_t kSide = 64;

  struct Place {
    int column = 0;
    int row = 0;
    bool operator==(const Place&) const = default;
  };
  struct Block {
    Place place;
    int seen = 0;   ///< The last scan that met it, counted from one
    int since = 0;  ///< The first of those that the heights are from
    float low = 0;  ///< Above the taught ground
    float high = 0;
    int blades = 0;   ///< Returns where there was grass
    float grown = 0;  ///< Their greatest height above it
    int judged = 0;
    TaughtTerrain::Allowance allowance;
  };

  Place place_of(Point3f point) const;
  Block& slot_of(Place place);
  const Block* known(Place place);
  double range_of(Place place) const;
  TaughtTerrain::Allowance judge(Place place);

  float most_;
  std::vector<Block> blocks_;  ///< Wraps round in both directions
  Pose2 T_grid_robot_;
  Vec2 heading_{1, 0};
  int scan_ = 0;
  TaughtTerrain::Allowance all_round_;
};

}  // namespace retrace::lidar
