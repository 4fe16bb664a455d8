#pragma once

#include <deque>
#include <optional>

#include "retrace/navigation/behaviour.hpp"
#include "retrace/navigation/mission_state.hpp"
#include "retrace/navigation/options.hpp"

namespace retrace::navigation {

/// The battery's level, and how far that goes. The options must outlive it.
class Battery {
 public:
  /// Throws InputError for levels that are out of order.
  explicit Battery(const NavigationOptions& options);

  void observe(const Observation& observation, const Tick& tick);

  /// The median of the last seconds, since a voltage sags under load. Empty with no recent word.
  std::optional<double> level() const;
  /// It has been heard for long enough that one false reading does not show.
  bool is_steady() const;
  /// The worse of what was stated and what has been measured.
  std::optional<double> charge_per_metre() const;
  std::optional<BatteryReport> report() const;

 private:
  void learn(double level);

  const BatteryOptions& options_;
  std::shared_ptr<RobotMemory> memory_;
  std::deque<std::pair<double, double>> readings_;  ///< Times and levels

  // Since the last measure of what driving costs.
  std::optional<double> first_level_;
  double distance_ = 0;
  double standing_ = 0;
};

}  // namespace retrace::navigation
