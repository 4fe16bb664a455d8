#pragma once

#include <array>
#include <deque>

#include "retrace/safety/senses/echo_runs.hpp"

namespace retrace::safety {

/// Takes out of laser scans the false echoes of rain, dust and sun. A thin echo is real if others
/// were at the same place in the scans before. How thin is suspect, and how many others it takes,
/// follows from how many false ones there lately were.
class LaserSpeckle {
 public:
  /// The thickest that is ever in doubt, and what such a thing may shrink from, in beams.
  static constexpr int kLongestRun = 6;

  explicit LaserSpeckle(const Mount& mount) : mount_(mount) {}

  /// Makes them NaN. `moved` is the robot's motion since the last scan.
  void remove(LaserScan& scan, const std::vector<ThinEcho>& thin, const Pose2& moved);
  /// Of all beams, lately.
  double false_share() const { return share_; }

 private:
  static constexpr int kSectors = 24;
  using Shares = std::array<double, kSectors>;

  /// In how many of the last scans something thin was within `radius` of a point.
  int sightings_of(Vec2 point, double radius) const;
  /// Whether something thin was lately on the beam through a point. A wall that is seen end on
  /// meets one beam, each time at another range.
  bool was_on_beam(Vec2 point, double half_width) const;
  /// From the counts of this scan's lone newcomers.
  Shares judge_weather(const Shares& specks, std::size_t beams);

  Mount mount_;
  std::deque<std::vector<Vec2>> past_;  ///< Thin echoes, in the robot's frame
  double share_ = 0;
  Shares sector_shares_{};
};

}  // namespace retrace::safety
