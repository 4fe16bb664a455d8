#pragma once

#include "retrace/core/robot.hpp"
#include "retrace/formats/bags/survey.hpp"

namespace retrace::formats {

/// The topic that a further sensor names, or else the one with its name in it. Throws InputError.
const TopicSurvey& choose_further(const Survey& survey, const FurtherSensor& sensor);

/// A further sensor's sweeps, each given with the main sensor's frame that is next in time.
class FurtherStream {
 public:
  /// `shift` puts its stamps on the main sensor's clock.
  FurtherStream(const Bag& bag, const TopicSurvey& entry, std::string name, double shift)
      : cursor_(bag, entry.topic.name), name_(std::move(name)), shift_(shift) {}

  /// The newest since the last call, up to about time `t`.
  std::optional<SensorData> up_to(double t, double log_time);

 private:
  struct Sweep {
    SensorData data;
    double t = 0;
    double log_time = 0;
  };

  std::optional<Sweep> read();

  BagCursor cursor_;
  std::string name_;
  double shift_;
  std::optional<Sweep> next_;
};

}  // namespace retrace::formats
