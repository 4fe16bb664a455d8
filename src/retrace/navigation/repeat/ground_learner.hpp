#pragma once

#include <optional>

#include "retrace/map/pose_graph.hpp"
#include "retrace/navigation/memory.hpp"

namespace retrace::navigation {

GroundCell ground_cell(Spot spot, bool is_against_teach, bool turned_about);
/// None where nothing has been learned.
GroundDrift drift_in(const GroundLessons& lessons, GroundCell cell);

/// Keeps for each half metre of a route what the ground did to the robot, as the mean of the last
/// few passes. The lessons must outlive it.
class GroundLearner {
 public:
  explicit GroundLearner(GroundLessons& lessons) : lessons_(lessons) {}

  /// The robot has driven `distance` in a cell, and drifted so.
  void add(GroundCell cell, double distance, GroundDrift drift);

 private:
  void conclude();

  GroundLessons& lessons_;
  GroundCell cell_;
  double distance_ = 0;
  GroundDrift sum_;  ///< Weighted by distance
};

}  // namespace retrace::navigation
