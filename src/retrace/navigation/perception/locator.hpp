#pragma once

#include <optional>
#include <string>
#include <variant>

#include "retrace/estimation/calibrator.hpp"
#include "retrace/lidar/localization/localizer.hpp"
#include "retrace/navigation/options.hpp"
#include "retrace/navigation/perception/senses.hpp"
#include "retrace/vision/localizer.hpp"

namespace retrace::navigation {

/// Finds the robot: odometry, and localization on the map. A submap that is late from the disk
/// counts as a frame that did not match.
class Locator {
 public:
  /// Throws InputError for a camera in a build without OpenCV.
  Locator(Sensor sensor, map::Reader map, const Robot& robot, const NavigationOptions& options);

  Senses sense(const Observation& observation, const Tick& tick);
  Location localize(const Senses& senses);
  /// Keeps a robot that follows no route at the vertex nearest to it.
  void settle(const Senses& senses);
  /// Forgets the fix, and whatever was read from the map.
  void restart(SearchScope scope);
  /// How well the last frame fitted the map, up to 1 for an unchanged place. A camera tells only
  /// all or nothing.
  double fit();
  /// Why the robot must not say that it has arrived, if its place is in any doubt.
  std::optional<std::string> doubt_of_arrival();

  /// What its odometry has shown of the sensors so far.
  SensorCalibration calibration() const;
  /// Corrects the wheels and the gyro from now on.
  void calibrate(const SensorCalibration& calibration);
  /// Takes the scans' timing from earlier drives, until this one has measured it.
  void assume_timing(const SensorCalibration& earlier);

  Sensor sensor() const { return sensor_; }
  Tracking& tracking();
  Estimate estimate();
  /// Says so where every frame so far has come from another kind of sensor.
  std::optional<std::string> mismatch() const;
  /// The stop, with its reason, of a robot that is not placed.
  Command halt_unplaced();

  // For the recorder of the same kind of sensor.
  const lidar::Localizer& lidar_localizer() const { return std::get<ByLidar>(parts_).localizer; }
  vision::StereoLocalizer& stereo_localizer() { return std::get<ByStereo>(parts_).localizer; }

 private:
  struct ByLidar {
    lidar::LidarOdometry odometry;
    lidar::Localizer localizer;
  };
  struct ByStereo {
    lidar::MotionModel model;
    vision::StereoOdometry odometry;
    vision::StereoLocalizer localizer;
  };
  using Parts = std::variant<ByLidar, ByStereo>;

  static Parts parts_for(Sensor sensor, map::Reader map, const Robot& robot,
                         const NavigationOptions& options);
  Senses odometry(const Observation& observation, const Tick& tick);
  void follow_gnss(const Senses& senses);

  Sensor sensor_;
  const PoseGraph& graph_;
  double largest_sigma_;
  Parts parts_;
  estimation::SensorCalibrator calibrator_;
  std::optional<Sensor> seen_;
  bool has_seen_own_ = false;
  std::optional<GnssFix> gnss_;  ///< The last, whose sigma grows as the robot drives on
  double gnss_heard_at_ = 0;
};

/// What the robot's memory holds of its sensors, and what those teaches found that it made, as far
/// as their mounts tell.
SensorCalibration earlier_calibration(const PoseGraph& graph, const Robot& robot,
                                      const NavigationOptions& options);

/// Throws InputError for a map with nothing in it.
Sensor taught_sensor(const Map& map);

/// The robot's frame in the one whose path the teach recorded. A teach with no robot file recorded
/// the sensor's path, from which the robot's can be had only for a level planar laser. Throws
/// InputError for any other.
Pose3 robot_in_taught_frame(const Map& map, const Robot& robot);

}  // namespace retrace::navigation
