#pragma once

#include <limits>
#include <string>
#include <string_view>
#include <vector>

#include "retrace/core/command.hpp"
#include "retrace/sim/route_gauge.hpp"

// How a drive went, measured against the truth.

namespace retrace::sim {

inline constexpr double kUnmeasured = std::numeric_limits<double>::quiet_NaN();
/// An obstacle's influence is taken to reach this far along the route, either way.
inline constexpr double kInteractionReach = 5;

enum class Outcome {
  arrived,
  missed_goal,  ///< It claimed to have arrived, somewhere else
  collided,
  tipped_over,
  timed_out
};

std::string_view name_of(Outcome outcome);

struct Sample {
  double t = 0;
  Pose2 pose;
  double speed = 0;
  Placement placement;
  double clearance = 0;
  DriveState state = DriveState::stopped;
};

/// Root mean squares over distance, so that waiting does not count.
struct Errors {
  double lateral = kUnmeasured;  ///< m
  double heading = kUnmeasured;  ///< rad
};

/// One pass of a standing obstacle that is within the margin of a robot on the route.
struct Encounter {
  std::size_t obstacle = 0;  ///< Its index in the scenario
  double progress = 0;
  /// How far the robot must leave the route just to touch it, on the easier side.
  double extent = 0;
  bool passed = false;
  double deviation = kUnmeasured;  ///< The greatest
  double clearance = kUnmeasured;  ///< The least
  Errors rmse;
  double detected_at = kUnmeasured;  ///< The gap to it when the navigator first showed it

  double beyond_extent() const { return deviation - extent; }
};

/// What the site saw of a mission.
struct ShiftTally {
  struct Action {
    std::string id;
    std::string name;
    std::string place;
  };
  std::vector<Action> actions;  ///< Each id once, in the order of the asking
  std::size_t gates = 0;
  std::size_t restarts = 0;
};

struct Result {
  Outcome outcome = Outcome::timed_out;
  std::string reason;  ///< The navigator's last, where it did not arrive
  double time = 0;
  double distance = 0;
  double end_error = 0;  ///< From the route's last position

  Errors rmse;
  Errors free_rmse;  ///< Away from obstacles
  double greatest_deviation = 0;
  double mean_curvature = kUnmeasured;   ///< All turning over the distance, 1/m
  double least_clearance = kUnmeasured;  ///< Unmeasured where nothing came near

  bool is_mission = false;  ///< It chose its own way, so no encounters were foreseen
  std::vector<Encounter> encounters;
  std::size_t obstacles_passed = 0;
  double mean_beyond_extent = kUnmeasured;
  /// The share of the obstacles met that were detected while there was room to brake.
  double detection_recall = kUnmeasured;

  std::size_t stops = 0;        ///< Times that the robot was held once under way
  std::size_t false_stops = 0;  ///< Those with no obstacle near and no fault injected

  std::vector<Sample> samples;  ///< One for each step
  ShiftTally shift;
};

}  // namespace retrace::sim
