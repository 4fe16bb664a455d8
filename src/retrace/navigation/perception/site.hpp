#pragma once

#include <memory>

#include "retrace/map/whereabouts.hpp"
#include "retrace/navigation/perception/map_access.hpp"
#include "retrace/navigation/perception/obstacle_sources.hpp"
#include "retrace/navigation/perception/recorder.hpp"

namespace retrace::navigation {

/// What the goals of one mission share: the map, and the three jobs of the robot's sensors, which
/// are to find it, to supply obstacles and to record. What it is given must outlive it.
class Site {
 public:
  Site(Sensor sensor, MapAccess& access, const Robot& robot, const NavigationOptions& options);

  MapAccess& access() const { return access_; }
  const PoseGraph& graph() const { return access_.graph(); }
  const Robot& robot() const { return robot_; }
  const NavigationOptions& options() const { return options_; }

  /// The first stage of every step.
  Senses sense(const Observation& observation, const Tick& tick);
  /// Forgets the fix, and whatever was read from the map.
  void restart(SearchScope scope);
  /// Where the robot was on this map when it last ran, if its memory says.
  std::optional<Fix> kept_place() const;
  /// The last stage of every step: keeps where the robot is, for its next start.
  void keep_place(const std::optional<Whereabouts>& robot);
  /// The places that a robot which is not placed cannot tell apart.
  std::vector<Whereabouts> candidates();

  /// What is known of the sensors, from earlier drives or else the teach, and from this mission.
  SensorCalibration calibration() const;
  /// What driving has shown of this map's ground.
  GroundLessons& ground();
  /// When this robot has driven each of its ways.
  Visits& visits();
  /// The placed robot's pose, from the taught one beside it.
  Foothold foothold();

  Locator& locator() { return locator_; }
  Tracking& tracking() { return locator_.tracking(); }
  /// Among the ways below `limit`. Only for a placed robot.
  Whereabouts whereabouts(VertexId limit = std::numeric_limits<VertexId>::max()) {
    return ways_.beside(tracking().fix(), limit);
  }
  /// On the way by one vertex, though another may lie as near, if the robot is beside that.
  Whereabouts whereabouts_by(VertexId vertex);
  /// The stop, with its reason, of a robot that is not placed.
  Command halt_unplaced();

  ObstacleSources& obstacles() { return obstacles_; }

  /// The run that a teach makes.
  Run run() const { return {.sensor = locator_.sensor(), .T_robot_sensor = robot_.T_robot_sensor}; }
  std::unique_ptr<TeachRecorder> teach_recorder(map::RunWriter& run) const;
  /// A teach has ended with the robot at `fix`.
  void take_teach(const Fix& fix);
  /// All the repeats of a mission make one run, until `forget_experiences`.
  ExperienceRecorder& experience_recorder();
  void forget_experiences() { experiences_.reset(); }

 private:
  MapAccess& access_;
  const Robot& robot_;
  const NavigationOptions& options_;
  std::shared_ptr<RobotMemory> memory_;
  SensorCalibration earlier_calibration_;
  Locator locator_;
  WayFinder ways_;
  std::unique_ptr<HeightSurvey> heights_;  ///< Null where terrain is not assessed
  ObstacleSources obstacles_;
  std::unique_ptr<ExperienceRecorder> experiences_;
};

}  // namespace retrace::navigation
