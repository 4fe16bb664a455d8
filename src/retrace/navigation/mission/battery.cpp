#include "retrace/navigation/mission/battery.hpp"

#include <algorithm>
#include <vector>

#include "retrace/core/error.hpp"

namespace retrace::navigation {
namespace {

constexpr double kReadingSpacing = 0.5;
constexpr std::size_t kReadingsKept = 9;
constexpr double kSilence = 120;

}  // namespace

Battery::Battery(const NavigationOptions& options)
    : options_(options.battery),
      memory_(options.memory ? options.memory : std::make_shared<RobotMemory>()) {
  if (std::max(options_.low, options_.reserve) >= options_.full)
    throw InputError("battery.full must be above battery.low and battery.reserve");
}

void Battery::observe(const Observation& observation, const Tick& tick) {
  const double stride = std::abs(tick.actuators.speed) * tick.period;
  distance_ += stride;
  standing_ = stride > 1e-3 ? 0 : standing_ + tick.period;
  if (!readings_.empty() && tick.t - readings_.back().first > kSilence) readings_.clear();
  if (!observation.battery ||
      (!readings_.empty() && tick.t - readings_.back().first < kReadingSpacing))
    return;
  if (readings_.size() == kReadingsKept) readings_.pop_front();
  readings_.emplace_back(tick.t, *observation.battery);
  if (const std::optional<double> now = level(); now && is_steady()) learn(*now);
}

// What the robot spends on short halts counts too, as it will on the next drive.
void Battery::learn(double level) {
  constexpr double kMeasurableDrop = 0.05;
  constexpr double kLongHalt = 60;
  constexpr double kMeasurableDistance = 5;
  const double drop = first_level_.value_or(level) - level;
  if (drop >= kMeasurableDrop && distance_ > kMeasurableDistance) {
    std::optional<double>& known = memory_->charge_per_metre;
    known = std::lerp(known.value_or(drop / distance_), drop / distance_, 0.3);
  } else if (first_level_ && drop > -0.01 && standing_ < kLongHalt) {
    return;
  }
  first_level_ = level;
  distance_ = 0;
}

std::optional<double> Battery::level() const {
  if (readings_.empty()) return std::nullopt;
  std::vector<double> levels;
  levels.reserve(readings_.size());
  for (const auto& reading : readings_) levels.push_back(reading.second);
  std::ranges::sort(levels);
  return levels[levels.size() / 2];
}

bool Battery::is_steady() const { return readings_.size() >= 3; }

std::optional<double> Battery::charge_per_metre() const {
  if (options_.range == 0) return memory_->charge_per_metre;
  return std::max(1 / options_.range, memory_->charge_per_metre.value_or(0));
}

std::optional<BatteryReport> Battery::report() const {
  const std::optional<double> now = level();
  if (!now) return std::nullopt;
  BatteryReport report{.level = *now};
  if (const auto cost = charge_per_metre())
    report.range = std::max(*now - options_.reserve, 0.0) / *cost;
  return report;
}

}  // namespace retrace::navigation
