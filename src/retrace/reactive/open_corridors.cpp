#include "retrace/reactive/open_corridors.hpp"

#include <algorithm>
#include <bit>
#include <limits>

#include "retrace/core/pose2.hpp"

namespace retrace::reactive {
namespace {

constexpr double kEndlessRange = std::numeric_limits<double>::infinity();

/// A point lies in the corridors that are within this angle of its bearing.
double blocked_half_angle(double range, double width) {
  // Beams are often exactly square to each other, and rounding must not decide such a case.
  constexpr double kAbeam = kPi / 2 - 1e-9;
  return 2 * range > width ? std::min(std::asin(width / (2 * range)), kAbeam) : kAbeam;
}

/// A sparse table used backwards. Any interval is two overlapping blocks of 2^k entries, so
/// lowering it takes constant time, and one pass at the end hands each block down to its halves.
class IntervalMinima {
 public:
  explicit IntervalMinima(std::size_t count) : count_(count), blocks_(count, kEndlessRange) {}

  void lower(std::size_t first, std::size_t last, double value) {
    const std::size_t level = std::bit_width(last - first + 1) - 1;
    if (blocks_.size() <= level * count_) blocks_.resize((level + 1) * count_, kEndlessRange);
    for (const std::size_t start : {first, last + 1 - (std::size_t{1} << level)}) {
      double& block = blocks_[level * count_ + start];
      block = std::min(block, value);
    }
  }

  std::vector<double> entries() && {
    for (std::size_t level = blocks_.size() / count_ - 1; level > 0; --level) {
      const std::size_t half = std::size_t{1} << (level - 1);
      const double* const wholes = &blocks_[level * count_];
      for (const std::size_t shift : {std::size_t{0}, half}) {
        double* const halves = &blocks_[(level - 1) * count_ + shift];
        for (std::size_t i = 0; i + 2 * half <= count_; ++i) {
          halves[i] = std::min(halves[i], wholes[i]);
        }
      }
    }
    blocks_.resize(count_);
    return std::move(blocks_);
  }

 private:
  std::size_t count_;
  std::vector<double> blocks_;
};

}  // namespace

// Rather than ask which points lie in each corridor, ask which corridors each point lies in: they
// are one run of the fan, or two where the run wraps round.
std::vector<double> corridor_lengths(std::span<const PolarPoint> points, const Fan& fan,
                                     double width) {
  if (fan.count <= 0) return {};
  IntervalMinima lengths(fan.count);
  const double span = (fan.count - 1) * fan.step;
  for (const auto& [bearing, range] : points) {
    const double half = blocked_half_angle(range, width);
    const double nearest = span / 2 + wrap_angle(bearing - fan.first - span / 2);
    for (const double centre : {nearest - 2 * kPi, nearest, nearest + 2 * kPi}) {
      if (centre + half < 0 || centre - half > span) continue;
      const double first = std::max(std::floor((centre - half) / fan.step) + 1, 0.0);
      const double last = std::min(std::ceil((centre + half) / fan.step) - 1, fan.count - 1.0);
      if (first > last) continue;
      lengths.lower(static_cast<std::size_t>(first), static_cast<std::size_t>(last), range);
    }
  }
  return std::move(lengths).entries();
}

double swept_corridor_length(std::span<const PolarPoint> points, double bearing, double width) {
  double length = kEndlessRange;
  for (const PolarPoint& point : points) {
    if (point.range >= length) continue;
    const double outside =
        std::abs(wrap_angle(point.bearing - bearing / 2)) - std::abs(bearing / 2);
    if (outside < blocked_half_angle(point.range, width)) length = point.range;
  }
  return length;
}

}  // namespace retrace::reactive
