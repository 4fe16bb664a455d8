#include "retrace/formats/bags/motion_stream.hpp"

namespace retrace {
namespace {

constexpr double kLongestGap = 0.5;  // s from a scan to the nearest sample
constexpr double kClockJump = 1;     // s backwards
constexpr double kKeptSeconds = 10;
constexpr std::size_t kKeptSamples = 20'000;

}  // namespace

void MotionStream::advance_to(double t, double log_time) {
  // After a clock jumps, stamps no longer tell who is ahead, but the times of recording still do.
  while (recent_.empty() || recent_.back().t < t || last_log_time_ < log_time - kLongestGap) {
    if (last_log_time_ > log_time + kKeptSeconds / 2) return;
    const std::optional<BagMessage> message = cursor_.next();
    if (!message) return;
    std::optional<MotionSample> sample;
    try {
      sample = decode_(*message);
    } catch (const InputError&) {
      continue;  // The neighbouring samples bridge it
    }
    if (!sample) continue;
    last_log_time_ = message->log_time;
    if (!recent_.empty() && sample->t < recent_.back().t - kClockJump) recent_.clear();
    if (recent_.empty() || sample->t > recent_.back().t) recent_.push_back(*sample);
    while (recent_.size() > kKeptSamples ||
           (recent_.size() > 2 && recent_[1].t < t - kKeptSeconds)) {
      recent_.pop_front();
    }
  }
}

std::optional<MotionSample> MotionStream::at(double t) const {
  if (recent_.empty()) return std::nullopt;
  const auto later = std::partition_point(recent_.begin(), recent_.end(),
                                          [t](const MotionSample& sample) { return sample.t < t; });
  const MotionSample& a = later == recent_.begin() ? *later : *(later - 1);
  const MotionSample& b = later == recent_.end() ? a : *later;
  MotionSample sample = t - a.t < b.t - t ? a : b;
  if (std::abs(sample.t - t) > kLongestGap) return std::nullopt;
  if (a.t < b.t) sample.pose = lerp(a.pose, b.pose, (t - a.t) / (b.t - a.t));
  return sample;
}

std::optional<Vec3> MotionStream::mean_turn_rates(double t, double duration) const {
  Vec3 sum;
  double count = 0;
  for (auto sample = recent_.rbegin(); sample != recent_.rend() && sample->t > t - duration;
       ++sample) {
    if (sample->t > t) continue;
    const Vec3 rates = sample->turn_rates;
    sum = {.x = sum.x + rates.x, .y = sum.y + rates.y, .z = sum.z + rates.z};
    ++count;
  }
  if (count > 0) return Vec3{.x = sum.x / count, .y = sum.y / count, .z = sum.z / count};
  const std::optional<MotionSample> nearest = at(t);
  return nearest ? std::optional(nearest->turn_rates) : std::nullopt;
}

}  // namespace retrace
