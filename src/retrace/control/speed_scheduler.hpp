#pragma once

#include <optional>
#include <vector>

#include "retrace/control/controller_options.hpp"
#include "retrace/control/vehicle.hpp"
#include "retrace/obstacles/obstacle_field.hpp"
#include "retrace/route/track.hpp"

namespace retrace {

/// What the speed at one place depends on.
struct SpeedCriteria {
  double planar_curvature = 0;     ///< 1/m
  double profile_curvature = 0;    ///< 1/m
  double distance_to_end = 1e9;    ///< Of the route, m
  double lateral_offset = 0;       ///< m
  double obstacle_distance = 1e9;  ///< From the body to the nearest new obstacle, m
};

double scheduled_speed(double cruising_speed, const SpeedCriteria& criteria,
                       const SchedulerOptions& options);

/// The speed along a track, in its own units of s: as scheduled, with room for a sudden stop,
/// reachable by braking, and zero at the track's end.
class SpeedProfile {
 public:
  struct Request {
    double cruising_speed = 0;
    double from = 0;       ///< s
    double duration = 0;   ///< How far ahead the profile is needed, in seconds
    double route_end = 0;  ///< p
    double obstacle_distance = 0;
    const ObstacleField* obstacles = nullptr;  ///< With the two below, for the room to stop
    Pose2 pose;
    double margin = 0;
    /// Of the speed, and that to allow for in a sudden stop; by default the robot file's, s.
    std::optional<double> lag;
    std::optional<double> braking_lag;
    /// How far a slide takes the robot before it is caught, at 1 m/s on a radius of 1 m, m.
    double stray_per_curvature = 0;
  };

  SpeedProfile(const Track& track, const Request& request, const Robot& robot,
               const Vehicle& vehicle, const SchedulerOptions& options);

  double at(double s) const;
  /// The acceleration that the profile counts on, which leaves the controller some in reserve.
  double accel() const { return accel_; }

 private:
  double from_;
  double end_;
  double accel_;
  double settling_speed_;
  std::vector<double> speeds_;
};

}  // namespace retrace
