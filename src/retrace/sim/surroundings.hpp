#pragma once

#include <map>
#include <vector>

#include "retrace/sim/body.hpp"

namespace retrace::sim {

/// Bodies indexed by place, so that a step costs only as much as there is near the robot.
class Surroundings {
 public:
  void add(const Body& body);

  /// Calls `visit(shape)` for each shape that may be within `reach` of `centre` at time `t`.
  template <typename Visit>
  void for_each_near(Vec2 centre, double reach, double t, const Visit& visit) const {
    const auto is_near = [&](Vec2 from, const Disc& bounds) {
      return dot(from - bounds.centre, from - bounds.centre) <= square(reach + bounds.radius);
    };
    const Vec2 corner{reach + kTileSide, reach + kTileSide};
    const Tile low = tile_of(centre - corner);
    const Tile high = tile_of(centre + corner);
    for (long column = low.first; column <= high.first; ++column) {
      const auto end = tiles_.upper_bound({column, high.second});
      for (auto tile = tiles_.lower_bound({column, low.second}); tile != end; ++tile) {
        for (const Piece& piece : tile->second) {
          if (is_near(centre, piece.bounds)) visit(piece.shape);
        }
      }
    }
    for (const auto& [body, bounds] : untiled_) {
      if (body.is_present(t) && is_near(centre - body.travel(t), bounds)) visit(body.shape_at(t));
    }
  }

  /// The exact gap from the robot to the nearest shape, or `most` where that is less.
  double clearance(const Footprint& footprint, const Pose2& pose, double t, double most) const;

 private:
  static constexpr double kTileSide = 3;
  using Tile = std::pair<long, long>;

  struct Piece {
    Shape shape;
    Disc bounds;
  };

  static Tile tile_of(Vec2 point) {
    return {std::lround(point.x / kTileSide), std::lround(point.y / kTileSide)};
  }
  void add_piece(Shape shape);

  /// Fixed shapes no larger than a tile, each in the tile of its centre.
  std::map<Tile, std::vector<Piece>> tiles_;
  std::vector<std::pair<Body, Disc>> untiled_;
};

}  // namespace retrace::sim
