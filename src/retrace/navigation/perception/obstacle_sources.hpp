#pragma once

#include <limits>
#include <memory>
#include <optional>
#include <vector>

#include "retrace/navigation/perception/further_source.hpp"
#include "retrace/navigation/perception/height_survey.hpp"

namespace retrace::navigation {

/// The widest corridor in which obstacles are reliably found.
struct CorridorLimit {
  double width = std::numeric_limits<double>::infinity();
  bool is_setting = false;  ///< It then narrows every corridor; a limit of the map refuses it
};

/// One sensor's account of obstacles. Each sighting is empty where it had no frame to go by.
class ObstacleSource {
 public:
  virtual ~ObstacleSource() = default;

  /// Called at every step, before the rest.
  virtual void follow(const Senses& /*senses*/) {}
  /// The map's submaps or paths have changed.
  virtual void forget_map() = 0;
  /// With taught ground trusted. It may throw map::LateError.
  virtual std::optional<Sighting> changes(const Senses& senses, const Fix& fix) = 0;
  /// Why `changes` has nothing from frames that do come; empty where it has.
  virtual std::string trouble() const { return ""; }
  /// With no map, so that everything solid counts.
  virtual std::optional<Sighting> solids(const Senses& senses) = 0;
  /// It may throw map::LateError.
  virtual CorridorLimit corridor_limit() const = 0;
};

/// The sensor that the map was taught with, and the further ones. What it is given must outlive it.
class ObstacleSources {
 public:
  ObstacleSources(std::unique_ptr<ObstacleSource> main, map::Reader map, const Robot& robot,
                  const LidarOptions& options)
      : main_(std::move(main)), further_(map, robot, options) {}

  void follow(const Senses& senses) { main_->follow(senses); }
  void forget_map();
  /// Where submaps are late from the disk, everything solid counts.
  std::optional<Sighting> changes(const Senses& senses, const Fix& fix);
  std::optional<Sighting> solids(const Senses& senses);
  std::string trouble() const { return main_->trouble(); }
  CorridorLimit corridor_limit() const { return main_->corridor_limit(); }

 private:
  std::unique_ptr<ObstacleSource> main_;
  FurtherSource further_;
};

// What these are given must outlive them. `heights` takes the place of change detection.
std::unique_ptr<ObstacleSource> make_lidar_source(Sensor sensor, map::Reader map,
                                                  const Robot& robot,
                                                  const NavigationOptions& options,
                                                  HeightSurvey* heights);
std::unique_ptr<ObstacleSource> make_stereo_source(HeightSurvey& heights,
                                                   const NavigationOptions& options);

}  // namespace retrace::navigation
