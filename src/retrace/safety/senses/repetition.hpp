#pragma once

#include <algorithm>
#include <deque>
#include <functional>
#include <string_view>
#include <vector>

namespace retrace::safety {

/// Finds frames that come again although the robot has moved. A driver may go round several
/// buffers, so the last few are kept.
class Repetition {
 public:
  /// `travelled` only grows: metres and radians together.
  template <typename Item>
  bool is_stale(const std::vector<Item>& frame, double travelled) {
    constexpr std::size_t kFramesKept = 4;
    constexpr double kRealMove = 0.02;
    const std::size_t digest = std::hash<std::string_view>()(
        {reinterpret_cast<const char*>(frame.data()), frame.size() * sizeof(Item)});
    const auto same = std::ranges::find(frames_, digest, &Frame::digest);
    if (same != frames_.end()) return travelled - same->travelled > kRealMove;
    frames_.push_back({digest, travelled});
    if (frames_.size() > kFramesKept) frames_.pop_front();
    return false;
  }

 private:
  struct Frame {
    std::size_t digest = 0;
    double travelled = 0;  ///< When it first came
  };

  std::deque<Frame> frames_;
};

}  // namespace retrace::safety
