#pragma once

#include <fmt/core.h>

#include <map>

#include "retrace/cli/support/terminal.hpp"
#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/text/words.hpp"
#include "retrace/navigation/status.hpp"
#include "retrace/report/summary.hpp"

namespace retrace::cli {

/// Tells the user of the first trouble with each sensor, and of the first failure.
class HealthWatch {
 public:
  void look(const Status& status) {
    for (const SensorHealth& sensor : status.health) {
      // Sensors begin to speak one by one, so one that is yet to do so is no news for some steps.
      constexpr int kStepsToStart = 20;
      SensorHealth& worst = worst_[sensor.name];
      if (sensor.health <= worst.health || steps_ < kStepsToStart) continue;
      worst = sensor;
      tell_user(formats::printable(
          fmt::format("sensor {}, {}: {}", sensor.name, name_of(sensor.health), sensor.reason)));
    }
    if (steps_ < std::numeric_limits<int>::max()) ++steps_;
  }

  void add_to(report::Summary& summary) const {
    std::vector<std::string> troubles;
    for (const auto& [name, worst] : worst_) {
      if (worst.health != Health::good)
        troubles.push_back(fmt::format("{} {}: {}", name, name_of(worst.health), worst.reason));
    }
    if (!troubles.empty())
      summary.add_text("sensor_trouble", "Sensors", formats::joined(troubles, "; "));
  }

 private:
  std::map<std::string, SensorHealth> worst_;
  int steps_ = 0;
};

}  // namespace retrace::cli
