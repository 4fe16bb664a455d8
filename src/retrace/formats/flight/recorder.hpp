#pragma once

#include <chrono>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

#include "retrace/formats/flight/segment_ring.hpp"
#include "retrace/formats/flight/steps.hpp"
#include "retrace/formats/notify.hpp"

namespace retrace::formats {

/// The memory that a step takes while it waits to be written, all but its goals.
std::size_t bytes_held_by(const FlightStep& step);

/// Writes a drive's steps into a folder, from a thread of its own: a slow or full disk costs the
/// recording some steps, and the drive nothing. Destroying it writes what is still queued.
class FlightRecorder {
 public:
  /// `notify` hears of trouble, on the caller's thread.
  FlightRecorder(const std::filesystem::path& folder, std::uint64_t most_bytes, Notify notify);
  FlightRecorder(const FlightRecorder&) = delete;
  FlightRecorder& operator=(const FlightRecorder&) = delete;
  ~FlightRecorder();

  void add(FlightStep step);

 private:
  struct Queued {
    FlightStep step;
    bool follows_gap = false;
  };

  void write_queue();
  void tell_of_failure();

  SegmentRing ring_;
  Notify notify_;
  bool has_dropped_ = false;
  std::optional<std::chrono::steady_clock::time_point> told_of_gap_at_;
  bool has_told_of_failure_ = false;

  std::mutex mutex_;
  std::condition_variable wake_;
  std::deque<Queued> queue_;
  std::size_t queued_bytes_ = 0;
  bool is_ending_ = false;
  std::string failure_;

  std::thread writer_;
};

}  // namespace retrace::formats
