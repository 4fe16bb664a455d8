#include "retrace/formats/previewed_log.hpp"

#include "retrace/core/error.hpp"
#include "retrace/core/settings.hpp"
#include "retrace/navigation/perception/timing_survey.hpp"

namespace retrace {

PreviewedLog::PreviewedLog(std::unique_ptr<Log> log) : log_(std::move(log)) {
  constexpr std::size_t kMostObservations = 1000;
  constexpr std::size_t kMostBeams = 2'000'000;
  try {
    for (std::size_t beams = 0; ahead_.size() < kMostObservations && beams < kMostBeams;) {
      std::optional<Observation> observation = log_->next();
      has_ended_ = !observation;
      if (!observation) break;
      const Observation& last = ahead_.emplace_back(std::move(*observation));
      if (last.cloud || last.stereo) break;
      beams += last.scan ? last.scan->ranges.size() : 0;
      for (const SensorData& data : last.sensors)
        beams += data.cloud ? data.cloud->points.size() : 0;
    }
  } catch (const InputError&) {
    fault_ = std::current_exception();
  }
}

NavigationOptions PreviewedLog::suit(const NavigationOptions& options, const Robot& robot) const {
  constexpr int kAllAtOnce = 1'000'000;
  NavigationOptions suited = navigation::with_timing_of(ahead_, robot, validated(options));
  suited.lidar.search_pace = kAllAtOnce;
  return suited;
}

std::optional<Observation> PreviewedLog::next() {
  if (given_ < ahead_.size()) return std::move(ahead_[given_++]);
  if (fault_) std::rethrow_exception(fault_);
  return has_ended_ ? std::nullopt : log_->next();
}

double PreviewedLog::progress() const {
  if (given_ >= ahead_.size()) return log_->progress();
  return log_->progress() * static_cast<double>(given_) / static_cast<double>(ahead_.size());
}

}  // namespace retrace
