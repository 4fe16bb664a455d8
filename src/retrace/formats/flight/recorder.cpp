#include "retrace/formats/flight/recorder.hpp"

#include <chrono>
#include <span>
#include <utility>

namespace retrace::formats {
namespace {

constexpr std::size_t kMostQueuedBytes = std::size_t{128} << 20;
constexpr std::chrono::seconds kSyncInterval{1};
constexpr std::chrono::minutes kGapNoticeInterval{1};

template <typename Sweep>
std::size_t bytes_of_sweep(const Sweep& sweep) {
  return (sweep.scan ? std::span(sweep.scan->ranges).size_bytes() : 0) +
         (sweep.cloud ? std::span(sweep.cloud->points).size_bytes() +
                            std::span(sweep.cloud->times).size_bytes()
                      : 0);
}

}  // namespace

std::size_t bytes_held_by(const FlightStep& step) {
  const Observation& heard = step.observation;
  std::size_t bytes =
      sizeof step + bytes_of_sweep(heard) + std::span(heard.known_obstacles).size_bytes();
  if (heard.path) bytes += std::span(*heard.path).size_bytes();
  if (heard.stereo) {
    bytes += heard.stereo->left.pixels.size() + heard.stereo->right.pixels.size() +
             2 * heard.stereo->depth.size();
  }
  for (const SensorData& data : heard.sensors) bytes += bytes_of_sweep(data);
  return bytes;
}

FlightRecorder::FlightRecorder(const std::filesystem::path& folder, std::uint64_t most_bytes,
                               Notify notify)
    : ring_(folder, most_bytes), notify_(std::move(notify)), writer_([this] { write_queue(); }) {}

FlightRecorder::~FlightRecorder() {
  {
    const std::lock_guard lock(mutex_);
    is_ending_ = true;
  }
  wake_.notify_one();
  writer_.join();
  tell_of_failure();
}

void FlightRecorder::add(FlightStep step) {
  const std::lock_guard lock(mutex_);
  if (!failure_.empty()) {
    tell_of_failure();
  } else if (queued_bytes_ < kMostQueuedBytes) {
    queued_bytes_ += bytes_held_by(step);
    queue_.push_back({std::move(step), std::exchange(has_dropped_, false)});
    wake_.notify_one();
  } else {
    has_dropped_ = true;
    // A recorder that only just falls behind drops every few steps.
    const auto now = std::chrono::steady_clock::now();
    if (!notify_ || (told_of_gap_at_ && now - *told_of_gap_at_ < kGapNoticeInterval)) return;
    told_of_gap_at_ = now;
    notify_("the disk is too slow, or the processor too busy: the flight recording has a gap");
  }
}

void FlightRecorder::tell_of_failure() {
  if (failure_.empty() || std::exchange(has_told_of_failure_, true) || !notify_) return;
  notify_("the flight recording has ended early: " + failure_);
}

void FlightRecorder::write_queue() {
  auto synced = std::chrono::steady_clock::now();
  std::unique_lock lock(mutex_);
  while (true) {
    wake_.wait(lock, [this] { return is_ending_ || !queue_.empty(); });
    if (queue_.empty()) return;
    const Queued next = std::move(queue_.front());
    queue_.pop_front();
    queued_bytes_ -= bytes_held_by(next.step);
    lock.unlock();
    try {
      if (next.follows_gap) ring_.leave_gap();
      ring_.append(format_flight_step(next.step) + '\n');
      if (const auto now = std::chrono::steady_clock::now(); now - synced > kSyncInterval) {
        ring_.sync();
        synced = now;
      }
    } catch (const std::exception& error) {
      lock.lock();
      failure_ = error.what();
      queue_.clear();
      return;
    }
    lock.lock();
  }
}

}  // namespace retrace::formats
