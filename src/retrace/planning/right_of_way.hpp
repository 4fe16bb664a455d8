#pragma once

#include <optional>
#include <span>
#include <vector>

#include "retrace/core/robot.hpp"
#include "retrace/obstacles/mover_tracker.hpp"
#include "retrace/route/track.hpp"

namespace retrace::planning {

inline constexpr const char* kGivingWay = "giving way to something that moves";

/// Checks a plan in space and time against things that move, and gives way to them.
///
/// Where waiting lets one pass, the robot waits. Where it does not, as with someone coming head-on,
/// the lane that they will walk becomes an obstacle, and the planner steps aside.
class RightOfWay {
 public:
  RightOfWay(Robot robot, double margin, double cruising_speed)
      : robot_(std::move(robot)), margin_(margin), cruising_speed_(cruising_speed) {}

  /// The s along the track at which to wait; empty where the robot may go on.
  std::optional<double> decide(const Track& track, double s, double speed,
                               std::span<const Mover> movers, double delay = 0);

  /// Discs that cover the lanes to be kept clear, as far as they concern a robot at `pose`.
  std::vector<Disc> lanes(const Pose2& pose, std::span<const Mover> movers);

 private:
  struct Encounter {
    double slack = 0;  ///< The least gap beyond the margin
    const Mover* mover = nullptr;

    bool operator<(const Encounter& other) const { return slack < other.slack; }
  };

  struct Lane {
    int mover = 0;
    Vec2 mouth;  ///< By here the robot should be aside. It moves slowly, so that the plan does.
    double side = 0;  ///< Of the mover, on which the plan passes: 1 left, -1 right, or neither
  };

  Encounter closest(const Track& track, double s, double speed, double stop,
                    std::span<const Mover> movers) const;
  Encounter closest_at_rest(const Pose2& pose, std::span<const Mover> movers) const;
  void open_lane(const Pose2& pose, const Mover& mover);
  void note_sides(const Track& track, double s, std::span<const Mover> movers);
  bool has_lane(const Mover& mover) const;
  Disc foresee(const Mover& mover, double seconds) const;

  Robot robot_;
  double margin_;
  double cruising_speed_;
  bool is_giving_way_ = false;
  double delay_ = 0;  ///< For which the robot goes on as it does, s
  std::vector<Lane> lanes_;
};

}  // namespace retrace::planning
