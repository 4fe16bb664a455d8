#pragma once

#include <vector>

#include "retrace/route/path.hpp"

namespace retrace::navigation {

/// The last metres that the robot drove on its present leg: ground that is known to carry it.
class Trail {
 public:
  void record(const Pose2& pose);
  void clear() { poses_.clear(); }
  /// Forgets what the robot has backed over.
  void rewind_to(const Pose2& pose);

  /// A path back from `pose` with the given motion, whose p is the distance from `pose`. Where the
  /// trail ends too soon, it goes on straight.
  Path way_back(const Pose2& pose, Motion motion, double length) const;

 private:
  std::vector<Pose2> poses_;
};

}  // namespace retrace::navigation
