#pragma once

#include <deque>
#include <optional>
#include <string>
#include <vector>

#include "retrace/core/health.hpp"
#include "retrace/core/machine.hpp"
#include "retrace/core/observation.hpp"
#include "retrace/obstacles/sighting.hpp"
#include "retrace/safety/braking.hpp"
#include "retrace/safety/near_points.hpp"

namespace retrace {

class Settings;

struct SafetyOptions {
  double sensor_timeout = 0.5;
  double stop_gap = 0.02;
  double blind_distance = 2;
  double position_sigma = 0.5;
  double corridor_slack = 0.3;
  double stuck_time = 8;
  bool deadman = false;
  double crawl_speed = 0.2;
};

void declare(Settings& settings, SafetyOptions& options);

/// What the monitor judges a command by, beside the observation.
struct Circumstances {
  double t = 0;  ///< Steady
  double period = 0.1;
  Momentum momentum;
  std::optional<Pose2> pose;  ///< The best estimate, in any fixed frame
  double position_sigma = 0;
  double blind_distance = 0;
  double corridor_excess = 0;
  /// The robot must be able to stop both by this and by the robot file.
  std::optional<DriveResponse> learned;
  Sight sight;
  std::string fault;  ///< Of a sensor that the robot cannot do without
  std::string blindness = "no recent scan could be checked for obstacles";  ///< If none was
  /// Since the last observation, by the wheels. It counts where `pose` is missing or leaps.
  std::optional<Pose2> motion;
};

inline constexpr const char* kTooNearToBrake = "something is within the braking distance";

struct Veto {
  std::string reason;
  bool is_obstacle = false;  ///< Another motion might pass where this one does not
};

/// Has the last word on every command. It shares no code with planning or control, and never
/// changes a command: it passes it, or stops the robot and says why. Every stop clears by itself
/// with its cause, except the emergency stop, which holds until it is released.
class SafetyMonitor {
 public:
  SafetyMonitor(Robot robot, const SafetyOptions& options);

  /// Takes the emergency stop and the deadman switch, even from input that is otherwise unusable.
  void read_switches(const Observation& observation, double t);
  /// Once for each observation, before `check`.
  void observe(const Observation& observation, const std::optional<Sighting>& sighting,
               const Circumstances& now);
  /// More to brake for, from a further sensor between the main one's frames. After `observe`.
  void add(const Sighting& sighting);
  std::optional<Veto> check(const Command& command);
  /// Each command that goes out, stops too. With dead time, those on their way decide where a stop
  /// ends; a monitor that is not told of them takes the robot to go on as it does.
  void note_sent(const Command& command, double t);
  /// The one part of `check` that also binds a robot which someone else is driving.
  std::optional<Veto> check_emergency() const;

 private:
  std::optional<std::string> fault_in_inputs() const;
  std::optional<std::string> fault_in(const Command& command) const;
  std::optional<std::string> fault_in_position() const;
  std::optional<std::string> fault_in_sight(const Command& command) const;
  bool can_brake(const Command& command) const;
  bool is_stuck(const Command& command);

  Robot robot_;
  SafetyOptions options_;
  Circumstances now_;
  NearPoints points_;
  std::deque<std::pair<double, Momentum>> sent_;  ///< With the time of each
  std::optional<double> last_lidar_;
  std::optional<double> last_sighting_;
  std::optional<double> last_odometry_;
  std::optional<double> last_deadman_;
  bool is_emergency_ = false;

  Pose2 stuck_pose_;
  double unanswered_motion_ = 0;  ///< Commanded since the robot was last seen to move, m
  double last_moved_ = 0;
};

}  // namespace retrace
