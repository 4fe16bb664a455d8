#include "retrace/links/ros2/outputs/reporter.hpp"

#include "retrace/formats/ros/encode.hpp"
#include "retrace/formats/text/words.hpp"
#include "retrace/links/ros2/wire/names.hpp"

namespace retrace::ros2 {
namespace {

ros::Diagnostic::Level level_of(DriveState state) {
  using enum ros::Diagnostic::Level;
  if (state == DriveState::stopped || state == DriveState::lost) return error;
  return state == DriveState::localizing || state == DriveState::waiting ? warning : ok;
}

ros::Diagnostic diagnostic_of(const SensorHealth& sensor, const std::string& prefix) {
  using enum ros::Diagnostic::Level;
  const std::string word(name_of(sensor.health));
  return {.level = sensor.health == Health::good       ? ok
                   : sensor.health == Health::degraded ? warning
                                                       : error,
          .name = prefix + sensor.name,
          .message = sensor.reason.empty() ? word : word + ": " + sensor.reason,
          .values = {{"health", word}}};
}

}  // namespace

Reporter::Reporter(Node& node, Clock& clock, const Options& options, const std::string& name,
                   Notify notify)
    : clock_(clock),
      diagnostics_(node.advertise("/diagnostics", ros::kDiagnostics, {.depth = 10})),
      name_((namespace_of(options) + '/' + name).substr(1) + ": "),
      notify_(std::move(notify)) {}

void Reporter::report(const Command& command, const Status& status, std::optional<double> latency) {
  constexpr double kUsualGap = 1;
  const double now = steady_seconds();
  std::string line(name_of(command.state));
  if (!command.reason.empty()) line += ": " + command.reason;

  // A reason that only counts up is no news.
  std::string words = line;
  std::erase_if(words, formats::is_digit);
  if (words != told_ && now - told_at_ >= kUsualGap) {
    notify_(line);
    told_ = words;
    told_at_ = now;
  }

  greatest_latency_ = std::max(greatest_latency_, latency.value_or(0));
  std::vector<Health> health;
  health.reserve(status.health.size());
  for (const SensorHealth& sensor : status.health) health.push_back(sensor.health);
  if (command.state == published_state_ && health == published_health_ &&
      now - published_at_ < kUsualGap)
    return;
  ros::Diagnostic diagnostic{
      .level = level_of(command.state),
      .name = name_ + "drive",
      .message = line,
      .values = {{"state", std::string(name_of(command.state))},
                 {"localization", std::string(name_of(status.estimate.state))},
                 {"position_sigma", fmt::format("{:.3f}", status.estimate.position_sigma)},
                 {"greatest_latency", fmt::format("{:.4f}", greatest_latency_)}}};
  if (status.guidance) {
    diagnostic.values.emplace_back("progress", fmt::format("{:.2f}", status.guidance->progress));
    diagnostic.values.emplace_back("lateral_error",
                                   fmt::format("{:.3f}", status.guidance->lateral_error));
  }
  std::vector<ros::Diagnostic> all{std::move(diagnostic)};
  for (const SensorHealth& sensor : status.health) all.push_back(diagnostic_of(sensor, name_));
  diagnostics_->publish(ros::encode_diagnostics(clock_.stamp(), all).bytes);
  published_health_ = std::move(health);
  published_state_ = command.state;
  published_at_ = now;
  greatest_latency_ = 0;
}

}  // namespace retrace::ros2
