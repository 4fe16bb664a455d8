#pragma once

#include "retrace/core/health.hpp"
#include "retrace/safety/senses/cloud_speckle.hpp"
#include "retrace/safety/senses/dropouts.hpp"
#include "retrace/safety/senses/laser_speckle.hpp"
#include "retrace/safety/senses/near_ring.hpp"
#include "retrace/safety/senses/repetition.hpp"
#include "retrace/safety/senses/seams.hpp"

namespace retrace::safety {

/// The robot's motion as it is known without any ranging sensor.
struct Reckoning {
  double t = 0;
  Pose2 pose;
  double travelled = 0;  ///< Metres and radians together, by whichever source says most
};

/// Checks one laser, lidar or camera. Each `check` cleans a frame of what is false, or takes it
/// away if it is frozen.
class Ranger {
 public:
  /// `facing` is as for Coverage.
  Ranger(FurtherSensor sensor, Footprint body, double facing, double timeout);

  void check(std::optional<LaserScan>& scan, const Reckoning& now);
  /// Obstacles are looked for within `range`.
  void check(std::optional<PointCloud>& cloud, double range, const Reckoning& now);
  void check(std::shared_ptr<const StereoPair>& pair, double range, const Reckoning& now);
  /// Call it at every step, after any `check`.
  void age(double t);

  const std::string& name() const { return sensor_.name; }
  void rename(std::string name) { sensor_.name = std::move(name); }
  bool has_spoken() const { return heard_at_.has_value(); }
  /// No frame that can be used has come for its time-out.
  bool is_mute() const;
  SensorHealth health() const;
  const Coverage& coverage() const { return coverage_; }
  /// What its last scan had within the least range, in the robot's frame.
  const std::vector<Vec2>& too_close() const { return too_close_; }

 private:
  /// Whether the frame may be used.
  bool take(bool is_stale, double t);

  FurtherSensor sensor_;
  Mount mount_;
  Footprint body_;
  double timeout_;
  Repetition repetition_;
  Seams seams_;
  LaserSpeckle laser_speckle_;
  CloudSpeckle cloud_speckle_;
  NearRing ring_;
  Dropouts dropouts_;
  Coverage coverage_;
  std::vector<Vec2> too_close_;
  Pose2 last_pose_;
  double t_ = 0;
  std::optional<double> heard_at_;
  double fresh_at_ = 0;
};

}  // namespace retrace::safety
