#pragma once

#include <deque>
#include <vector>

#include "retrace/obstacles/sighting.hpp"

namespace retrace {

/// Something that moves, taken as a disc that keeps its velocity.
struct Mover {
  int id = 0;
  Disc disc;
  Vec2 velocity;

  /// Where it may be after some seconds: the disc grows with the uncertainty.
  Disc after(double seconds) const;
};

/// Finds and follows what moves among the new points of successive scans.
///
/// The visible part of something fixed shifts as the robot passes it, so a shifting cluster is not
/// enough: it must also stand where the sensor saw nothing a moment ago, or have left such a place,
/// and must keep doing so.
class MoverTracker {
 public:
  /// No point of a wake is older than this, s.
  static constexpr double kWakeAge = 1.5;

  /// Only what is within `reach` of the robot is followed.
  explicit MoverTracker(double reach) : reach_(reach) {}

  void update(const Sighting& sighting, const Pose2& T_world_robot, double t);

  /// In the world's frame, at time `t`.
  std::vector<Mover> movers(double t) const;
  /// Where they are and have lately been. Points in there are theirs, and no fixed obstacles.
  std::vector<Disc> wakes() const;
  /// The points of what the last update lost under the sensor, where they were heading. It may have
  /// stopped there.
  const std::vector<SolidPoint>& gone_under() const { return gone_under_; }

 private:
  struct Cluster {
    Disc disc;
    std::vector<SolidPoint> points;
    Vec2 from_sensor;  ///< Its middle, in the robot's axes
    double width = 0;  ///< As the sensor sees it, rad
  };
  struct Past {
    double t = 0;
    Pose2 T_robot_world;
    Sighting view;  ///< With its new points only
  };
  struct Glimpse {
    double t = 0;
    Cluster cluster;
  };
  struct Target {
    Mover mover;
    std::deque<Glimpse> glimpses;
    int evidence = 0;     ///< Scans in a row in which it has plainly moved
    double moved_at = 0;  ///< When it last did
    bool is_moving = false;
  };

  std::vector<Cluster> clusters_of(const Sighting& sighting, const Pose2& T_world_robot) const;
  void associate(std::vector<Cluster> clusters, double t);
  void judge(Target& target, double t) const;
  static bool travels_with_sensor(const Target& target);
  void note_if_under(const Target& target, double t);

  double reach_;
  std::deque<Past> past_;
  std::vector<Target> targets_;
  int next_id_ = 0;
  std::vector<SolidPoint> gone_under_;
};

}  // namespace retrace
