#pragma once

#include "retrace/sim/scanner.hpp"
#include "retrace/sim/scenario.hpp"
#include "retrace/sim/stereo_rig.hpp"
#include "retrace/sim/vehicle.hpp"

namespace retrace::sim {

enum class Phase { teach, drive };

/// Clearances are exact up to this many metres.
inline constexpr double kGreatestClearance = 3;

struct Truth {
  double t = 0;
  Pose2 pose;
  Pose3 T_world_robot;  ///< On the terrain
  Velocity velocity;
  double clearance = kGreatestClearance;  ///< The least since the step before; 0 is a collision
};

/// One robot in one world. The scenario must outlive it.
class Simulator {
 public:
  /// Throws InputError for a scenario that cannot be simulated.
  Simulator(const Scenario& scenario, Phase phase);

  /// Replaces whatever stands in the world beside the scenario's `world`.
  void set_obstacles(const std::vector<Body>& obstacles);

  /// What the sensors say now. Call it once a step.
  Observation observe();
  /// Lets one period pass, with the actuators following `command`.
  void advance(const Command& command);
  /// Lets one period pass, in which the robot is carried to `pose`.
  void carry_to(const Pose2& pose);

  const Truth& truth() const { return truth_; }

 private:
  void read_scanners(Observation& observation);
  Pose2 where_carried(Pose2 pose);
  void end_period(const Pose2& pose);
  void read_wheels(Observation& observation);
  Vec3 read_gyro();
  Vec3 read_accel();
  GnssFix read_gnss();
  void use_battery(const Pose2& pose);
  double clearance_at(const Pose2& pose, double t, double most) const;

  const Scenario& scenario_;
  Phase phase_;
  bool supplies_pose_;
  Random random_;
  Surroundings solids_;
  Terrain terrain_;
  std::optional<Scanner> scanner_;
  std::vector<Scanner> further_;  ///< As in the robot file
  std::optional<StereoRig> stereo_rig_;
  Vehicle vehicle_;
  FaultInjector faults_;
  std::size_t steps_ = 0;
  double observed_at_ = -1;
  Truth truth_;
  Pose3 T_world_previous_;
  Pose2 odom_;
  Past past_;
  Vec3 sensor_velocity_;
  Vec2 gnss_bias_;
  double next_fix_ = 0;
  double battery_ = scenario_.battery.level;
};

}  // namespace retrace::sim
