#include "retrace/lidar/odometry/offset_bank.hpp"

namespace retrace::lidar {
namespace {

constexpr double kOffsetMemory = 0.995;

}  // namespace

void OffsetBank::Sums::add(double by_wheels, double by_scans) {
  rolled = kOffsetMemory * rolled + by_wheels * by_wheels;
  both = kOffsetMemory * both + by_wheels * by_scans;
  seen = kOffsetMemory * seen + by_scans * by_scans;
}

double OffsetBank::Sums::misfit() const {
  // Until the robot has come some way, a gain of its own would explain any offset.
  constexpr double kTrustInScale = 0.05;
  const double gain = (both + kTrustInScale) / (rolled + kTrustInScale);
  return seen - 2 * gain * both + gain * gain * rolled + kTrustInScale * square(gain - 1);
}

void OffsetBank::add(const WheelTrack& wheels, double from, double to, const Pose2& seen,
                     Spread change) {
  constexpr double kTelling = 0.012;  // m or rad
  std::array<Pose2, kOffsets> rolled;
  Spread variety;
  const auto gap = [](const Pose2& a, const Pose2& b) {
    return std::hypot(a.yaw - b.yaw, a.position.x - b.position.x);
  };
  double least_miss = std::numeric_limits<double>::infinity();
  for (int i = 0; i < kOffsets; ++i) {
    rolled[i] = wheels.motion(from + kEarliest + i * kStep, to + kEarliest + i * kStep);
    variety.widen(rolled[i], rolled[0]);
    least_miss = std::min(least_miss, gap(rolled[i], seen));
  }
  // Steady motion says nothing of time, and nor do wheels that spin or lock.
  if (std::hypot(variety.stride, variety.turn) < kTelling ||
      least_miss > 0.02 + 0.5 * gap(seen, {}))
    return;
  // Wheels that begin to spin would pass for late ones, but the scans show no such change.
  if (variety.stride > 3 * change.stride + 2 * kTelling ||
      variety.turn > 3 * change.turn + 2 * kTelling)
    return;
  for (int i = 0; i < kOffsets; ++i) {
    turns_[i].add(rolled[i].yaw, seen.yaw);
    strides_[i].add(rolled[i].position.x, seen.position.x);
  }
  samples_ = kOffsetMemory * samples_ + 1;
  conclude();
}

void OffsetBank::conclude() {
  constexpr double kFewest = 5;
  constexpr double kMatchError = 0.004;  // m or rad
  constexpr double kClearlyWorse = 1.5;
  constexpr double kLeastOffset = 0.025;
  constexpr int kNoOffset = 25;
  static_assert(kEarliest + kNoOffset * kStep == 0);
  if (samples_ < kFewest) return;
  std::array<double, kOffsets> misfits{};
  for (int i = 0; i < kOffsets; ++i)
    misfits[i] = turns_[i].misfit() + strides_[i].misfit() + samples_ * square(kMatchError);
  misfit_ = std::ranges::min(misfits);

  // Steps in a row share their errors, so they count as half as many.
  double total = 0;
  double sum = 0;
  double squares = 0;
  for (int i = 0; i < kOffsets; ++i) {
    const double weight = std::pow(misfit_ / misfits[i], std::min(samples_, 100.0) / 4);
    total += weight;
    sum += weight * (kEarliest + i * kStep);
    squares += weight * square(kEarliest + i * kStep);
  }
  const double mean = sum / total;
  const double sigma = std::sqrt(std::max(squares / total - mean * mean, 0.0) + square(kStep / 2));
  const bool is_plain =
      misfits[kNoOffset] > kClearlyWorse * misfit_ && std::abs(mean) > kLeastOffset;
  offset_ = sigma < 0.08 ? Learned{is_plain ? mean : 0, sigma} : Learned{};
}

}  // namespace retrace::lidar
