#include "retrace/formats/clouds/cloud_builder.hpp"

#include <algorithm>
#include <array>

#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/limits.hpp"

namespace retrace::formats {
namespace {

struct TimeUnit {
  double ticks_per_second = 1;
  double longest_sweep = 0;  ///< s
};

/// The rarer units get less room: some drivers count nanoseconds within each packet, and such a
/// span of 1.3 ms must not pass for 1.3 s in microseconds.
constexpr std::array<TimeUnit, 4> kTimeUnits{{{1, 5}, {1e3, 1}, {1e6, 1}, {1e9, 5}}};

std::optional<double> ticks_per_second(double span) {
  for (const auto& [ticks, longest_sweep] : kTimeUnits) {
    if (span > 0 && span <= longest_sweep * ticks) return ticks;
  }
  return std::nullopt;
}

/// What the points' clock read at the sweep's stamp, in seconds.
double clock_at_stamp(double first, double last, double stamp) {
  const auto gap_to = [first, last](double t) { return std::max({first - t, t - last, 0.0}); };
  if (gap_to(0) <= (last - first) / 2) return 0;
  if (gap_to(stamp) <= last - first) return stamp;
  return first;
}

}  // namespace

void CloudBuilder::check_count(std::size_t count) {
  if (count > limits::kScanPoints) {
    refuse("{} points are more than the limit of {}", count, limits::kScanPoints);
  }
}

void CloudBuilder::reserve(std::size_t more) {
  // Growing by exact amounts, row by row, would copy the cloud once for each row.
  if (cloud_.points.empty()) cloud_.points.reserve(more);
}

PointCloud CloudBuilder::finish(double stamp) && {
  const auto is_finite = [](double time) { return std::isfinite(time); };
  if (raw_times_.empty() || raw_times_.size() != cloud_.points.size() ||
      !std::all_of(raw_times_.begin(), raw_times_.end(), is_finite)) {
    return std::move(cloud_);
  }
  const auto [first, last] = std::minmax_element(raw_times_.begin(), raw_times_.end());
  if (const std::optional<double> ticks = ticks_per_second(*last - *first)) {
    const double zero = clock_at_stamp(*first / *ticks, *last / *ticks, stamp);
    cloud_.times.reserve(raw_times_.size());
    for (const double time : raw_times_) {
      cloud_.times.push_back(static_cast<float>(time / *ticks - zero));
    }
  }
  return std::move(cloud_);
}

void PointTimeWarning::check(const Observation& observation, const Notify& notify) {
  const std::optional<PointCloud>& cloud = observation.cloud;
  if (given_ || !cloud || cloud->points.empty() || !cloud->times.empty()) return;
  given_ = true;
  if (notify) notify("point times are absent, all equal or unusable, so scans are not deskewed");
}

}  // namespace retrace::formats
