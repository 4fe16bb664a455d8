#pragma once

#include <limits>
#include <memory>
#include <optional>
#include <vector>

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
  /// With no map, so that everything solid counts.
  virtual std::optional<Sighting> solids(const Senses& senses) = 0;
  /// It may throw map::LateError.
  virtual CorridorLimit corridor_limit() const = 0;
};

/// Every source together. A sighting has the solid points of all, and the free space of the first.
class ObstacleSources {
 public:
  void add(std::unique_ptr<ObstacleSource> source) { sources_.push_back(std::move(source)); }

  void follow(const Senses& senses);
  void forget_map();
  /// A source whose submaps are late from the disk counts everything solid.
  std::optional<Sighting> changes(const Senses& senses, const Fix& fix);
  std::optional<Sighting> solids(const Senses& senses);
  CorridorLimit corridor_limit() const;

 private:
  std::vector<std::unique_ptr<ObstacleSource>> sources_;
};

// What these are given must outlive them. `heights` takes the place of change detection.
std::unique_ptr<ObstacleSource> make_lidar_source(Sensor sensor, map::Reader map,
                                                  const Robot& robot,
                                                  const NavigationOptions& options,
                                                  HeightSurvey* heights);
std::unique_ptr<ObstacleSource> make_stereo_source(HeightSurvey& heights,
                                                   const NavigationOptions& options);

}  // namespace retrace::navigation
