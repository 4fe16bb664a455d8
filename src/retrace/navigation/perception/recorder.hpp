#pragma once

#include <memory>

#include "retrace/map/run_writer.hpp"
#include "retrace/navigation/perception/height_survey.hpp"
#include "retrace/navigation/perception/locator.hpp"

namespace retrace::navigation {

/// Puts one teach's frames into the map.
class TeachRecorder {
 public:
  virtual ~TeachRecorder() = default;
  virtual void add(const Senses& senses) = 0;
  /// Completes the last submaps.
  virtual void finish() {}
};

/// Stores the frames of repeats as experiences, where they add something to the map.
class ExperienceRecorder {
 public:
  virtual ~ExperienceRecorder() = default;
  virtual void add(const Senses& senses, Locator& locator) = 0;
  /// A repeat has arrived: stores what is left of it.
  virtual void conclude() = 0;
};

// What these are given must outlive them. A lidar has heights only where it assesses terrain.

std::unique_ptr<TeachRecorder> make_lidar_teach_recorder(map::RunWriter& run, map::Reader map,
                                                         Sensor sensor, const Robot& robot,
                                                         const LidarOptions& options,
                                                         HeightSurvey* heights);
std::unique_ptr<TeachRecorder> make_stereo_teach_recorder(map::RunWriter& run, const Robot& robot,
                                                          HeightSurvey& heights);

/// `slots` is how many a vertex keeps, or 0 for the sensor's usual number.
std::unique_ptr<ExperienceRecorder> make_lidar_experience_recorder(Map& map, const Run& run,
                                                                   int slots,
                                                                   HeightSurvey* heights);
std::unique_ptr<ExperienceRecorder> make_stereo_experience_recorder(Map& map, const Run& run,
                                                                    int slots,
                                                                    HeightSurvey& heights);

}  // namespace retrace::navigation
