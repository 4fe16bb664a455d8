#pragma once

#include <memory>

#include "retrace/core/command.hpp"
#include "retrace/map/run_writer.hpp"
#include "retrace/navigation/options.hpp"
#include "retrace/navigation/status.hpp"
#include "retrace/obstacles/sighting.hpp"

namespace retrace::navigation {

/// What odometry made of one observation.
struct Stride {
  UncertainPose motion;  ///< T_before_now
  bool has_frame = false;
  bool is_usable = false;   ///< The frame shows enough to map or localize with
  bool is_matched = false;  ///< With the frames before it
  bool is_weak = false;     ///< The scene does not fix every direction
};

/// All that one kind of sensor does for the navigator. Each call is about the observation that
/// `sense` was last given.
class Perception {
 public:
  virtual ~Perception() = default;

  /// The run that a teach with this sensor makes.
  virtual Run run() const = 0;
  /// Odometry. `t` never runs backwards.
  virtual Stride sense(const Observation& observation, double t) = 0;

  /// Forgets the fix, and whatever was read from the map.
  virtual void restart(SearchScope scope) = 0;
  virtual void localize() = 0;
  /// Keeps a robot that follows no route at the vertex nearest to it.
  virtual void settle() = 0;
  virtual Tracking& tracking() = 0;

  /// The obstacles of a placed robot, with taught ground trusted. Empty where there was no frame.
  virtual std::optional<Sighting> changes() = 0;
  /// The same with no map, so that everything solid counts.
  virtual std::optional<Sighting> solids(const Observation& observation) = 0;
  /// The widest corridor in which `changes` can be relied on, m.
  virtual double widest_corridor() const = 0;
  /// Whether that is a setting, which then narrows every corridor, and not a limit of the map.
  virtual bool assesses_terrain() const = 0;

  /// Adds the stride and the frame to a teach, which is the same until `complete`.
  virtual void record(map::RunWriter& run, double t) = 0;
  virtual void complete() = 0;
  /// Stores the frames of a repeat as experiences, where they add something to `map`.
  virtual void remember(Map& map, double t) = 0;
  /// Stores what is left of them.
  virtual void end_repeat() = 0;
};

/// The map must outlive it.
std::unique_ptr<Perception> make_perception(Sensor sensor, const Map& map, const Robot& robot,
                                            const NavigationOptions& options);

/// The robot's frame in the one whose path the teach recorded. A teach with no robot file recorded
/// the sensor's path, from which the robot's can be had only for a level planar laser. Throws
/// InputError for any other.
Pose3 robot_in_taught_frame(const Map& map, const Robot& robot);

/// Throws InputError for a map with nothing in it.
Sensor taught_sensor(const Map& map);

Estimate estimate_of(const Tracking& tracking, const PoseGraph& graph, const LidarOptions& options);

/// Notices frames that all come from another kind of sensor than the map's.
class SensorCheck {
 public:
  void note(const Observation& observation, const Stride& stride);
  std::optional<std::string> mismatch(Sensor taught) const;

 private:
  std::optional<Sensor> seen_;
  bool has_seen_own_ = false;
};

/// The stop, with its reason, of a robot that is not placed.
Command halt_unplaced(const Tracking& tracking, const std::optional<std::string>& mismatch);

}  // namespace retrace::navigation
