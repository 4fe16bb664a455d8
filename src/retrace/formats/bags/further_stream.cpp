#include "retrace/formats/bags/further_stream.hpp"

#include "retrace/formats/bags/topic_choice.hpp"
#include "retrace/formats/ros/sweep.hpp"
#include "retrace/formats/text/words.hpp"

namespace retrace::formats {

const TopicSurvey& choose_further(const Survey& survey, const FurtherSensor& sensor) {
  if (!sensor.topic.empty()) return choose_lidar(survey, sensor.topic);
  if (sensor.name == "lidar") return choose_lidar(survey, std::nullopt);
  const TopicSurvey* best = nullptr;
  for (const TopicSurvey& entry : survey.topics) {
    if (!ros::is_sweep(entry.topic.type) ||
        lowercase(entry.topic.name).find(sensor.name) == std::string::npos)
      continue;
    if (best == nullptr || entry.topic.name.size() < best->topic.name.size()) best = &entry;
  }
  return best != nullptr ? *best : choose_lidar(survey, topic_of(sensor));
}

std::optional<FurtherStream::Sweep> FurtherStream::read() {
  while (const std::optional<BagMessage> message = cursor_.next()) {
    try {
      auto [header, data] = ros::decode_sweep(message->wire(), message->topic->type);
      data.name = name_;
      return Sweep{std::move(data), stamp_of(header, *message) + shift_, message->log_time};
    } catch (const InputError&) {
      continue;  // The sensor is silent for that sweep
    }
  }
  return std::nullopt;
}

std::optional<SensorData> FurtherStream::up_to(double t, double log_time) {
  // Sensors that fire together are stamped a little apart.
  constexpr double kSameTime = 0.02;
  constexpr double kOldest = 1;
  std::optional<SensorData> newest;
  for (;; next_.reset()) {
    if (!next_) next_ = read();
    // After a clock jumps, only the times of recording tell who is ahead.
    if (!next_ || (next_->t > t + kSameTime && next_->log_time > log_time - kOldest) ||
        next_->log_time > log_time + kOldest)
      return newest;
    next_->data.time_offset = next_->t - t;
    if (std::abs(next_->data.time_offset) < kOldest) newest = std::move(next_->data);
  }
}

}  // namespace retrace::formats
