#include "retrace/links/ros2/wire/own_clocks.hpp"

#include <algorithm>
#include <cmath>

namespace retrace::ros2 {

void OwnClocks::hear(double stamp, double arrival) {
  constexpr double kFastestDrift = 3e-4;
  constexpr double kMostJitter = 0.4;
  constexpr double kTrial = 1;
  constexpr double kForgottenAfter = 10;
  constexpr std::size_t kMostClocks = 16;
  const double behind = arrival - stamp;
  if (!(std::abs(behind) > least_gap_)) return;
  std::erase_if(clocks_, [arrival](const Own& own) {
    return std::abs(arrival - own.heard_at) > kForgottenAfter;
  });
  const auto own = std::ranges::find_if(
      clocks_, [&](const Own& other) { return std::abs(other.behind - behind) <= least_gap_; });
  const Own fresh{
      .behind = behind, .heard_at = arrival, .first_behind = behind, .first_heard_at = arrival};
  if (own == clocks_.end()) {
    if (clocks_.size() < kMostClocks) clocks_.push_back(fresh);
  } else if (!own->is_trusted && std::abs(behind - own->first_behind) > kMostJitter) {
    // So neither a stamp that stands still nor a queue that empties passes for a clock.
    *own = fresh;
  } else {
    const double drift = kFastestDrift * std::max(arrival - own->heard_at, 0.0);
    own->behind = std::min(own->behind + drift, behind);
    own->heard_at = std::max(own->heard_at, arrival);
    own->is_trusted |= arrival - own->first_heard_at >= kTrial;
  }
}

double OwnClocks::on_host(double stamp, double arrival) const {
  const double behind = arrival - stamp;
  if (std::abs(behind) <= least_gap_) return stamp;
  for (const Own& own : clocks_) {
    if (own.is_trusted && std::abs(own.behind - behind) <= least_gap_) return stamp + own.behind;
  }
  return stamp;
}

}  // namespace retrace::ros2
