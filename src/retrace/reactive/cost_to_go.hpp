#pragma once

#include <cstdint>
#include <queue>
#include <vector>

#include "retrace/obstacles/obstacle_field.hpp"

namespace retrace::reactive {

/// Ground with less room than this to spare, in metres, costs more to cross.
inline constexpr double kComfortableRoom = 0.4;

/// The cost of a metre driven with so much room beyond the margin: at least 1.
double crowding(double spare);

/// The cost of the cheapest way from anywhere to a goal, for a disc, by A* on a grid. The search
/// runs backwards from the goal and resumes when it is asked about a new place, so it visits only
/// the cells that the answers need. Whatever is not a known obstacle is free.
class CostToGo {
 public:
  struct Request {
    Vec2 start;  ///< Most questions will be about places near it
    Vec2 goal;
    double radius = 0;         ///< Of the disc, with its margin
    std::vector<Disc> closed;  ///< Places that the disc's centre may not enter
  };

  /// `obstacles` must outlive it.
  CostToGo(const ObstacleField& obstacles, Request request);

  /// The goal itself, unless that is far beyond all that is known, or too near an obstacle. It is
  /// then the place on the way there where the grid ends, or the nearest with room.
  Vec2 target() const { return target_; }
  /// In metres of open ground; infinite where there is no way.
  double at(Vec2 place);
  /// The centres of the cells along the cheapest way, for at most `length`. Empty with no way.
  std::vector<Vec2> way_from(Vec2 place, double length);

 private:
  struct Cell {
    float cost = 0;
    float weight = 0;       ///< 0 until it is needed; infinite where blocked
    std::int8_t next = -1;  ///< The move towards the goal
    bool is_reached = false;
    bool is_settled = false;
  };
  using Entry = std::pair<float, int>;

  void lay_out_grid();
  void seed_target();
  int index_of(Vec2 place) const;
  Vec2 centre_of(int index) const;
  float weight_of(int index);
  double cost_of(int index);
  void settle_next();
  /// Of the four cells round a place, the one with the cheapest way; negative with none.
  int entry_from(Vec2 place);

  const ObstacleField* obstacles_;
  Request request_;
  Vec2 target_;
  Vec2 low_;
  double side_ = 0;
  int columns_ = 0;
  int rows_ = 0;
  double start_clearance_ = 0;
  std::vector<Cell> cells_;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> open_;
};

}  // namespace retrace::reactive
