#include "retrace/lidar/odometry/sweep_timing.hpp"

#include <algorithm>
#include <utility>

namespace retrace::lidar {
namespace {

/// What a cheap robot's timing may be, before anything is measured, s.
constexpr Learned kAnyOffset{0, 0.12};
constexpr Learned kAnySweep{0, 0.12};
/// A quicker sweep bends too little to tell the robot's turn by, s.
constexpr double kPlainSweep = 0.04;

Learned surest(Learned own, Learned earlier, Learned any) {
  const Learned measured = own.sigma <= 2 * earlier.sigma ? own : earlier;
  return measured.is_measured() ? measured : any;
}

}  // namespace

void SweepTiming::note_sweep(double t) {
  constexpr double kMostPeriods = 200;
  constexpr std::size_t kSweepsKept = 40;
  Sweep sweep{.stamped = t, .paced = t};
  if (!sweeps_.empty()) {
    const double gap = t - sweeps_.back().stamped;
    if (periods_ < 10 || gap < 3 * period_) {
      periods_ = std::min(periods_ + 1, kMostPeriods);
      period_ += (gap - period_) / periods_;
    }
    const double late = t - sweeps_.back().paced - period_;
    // Beyond that, a sweep has gone missing.
    if (std::abs(late) < 0.9 * period_) {
      sweep.paced = t - late * (1 - std::max(0.1, 2 / (periods_ + 1)));
      jitter_ += (late * late - jitter_) / std::min(periods_, 30.0);
    }
  }
  sweeps_.push_back(sweep);
  if (sweeps_.size() > kSweepsKept) sweeps_.pop_front();
}

bool SweepTiming::is_paced() const {
  return paced_.offset().is_measured() && paced_.misfit() < 0.8 * stamped_.misfit();
}

SweepMoment SweepTiming::place(const Observation& observation, double t) {
  wheels_.add(observation, t);
  weigh_offsets(t);
  if (observation.has_lidar()) note_sweep(t);
  const Learned offset = surest(this->offset(), earlier_.scan_offset, kAnyOffset);
  const double jitter = is_paced() ? sweeps_.back().paced - sweeps_.back().stamped : 0;
  t_ = std::max(t_, t + jitter);
  SweepMoment moment{.motion = {.t = t_,
                                .odom = observation.odom,
                                .velocity = observation.velocity,
                                .gyro = observation.gyro}};

  const double turn_rate = wheels_.is_empty() ? 0 : wheels_.fastest_turn(t + OffsetBank::kEarliest);
  moment.turn_doubt = turn_rate * std::sqrt(square(offset.sigma) + jitter_);
  double lead = wheels_.is_empty() ? 0 : offset.value + jitter;
  if (observation.scan && !observation.cloud && observation.scan->time_increment == 0)
    time_beams(moment, lead, turn_rate);
  shift_wheels(moment, lead, t);
  if (const double sweep = std::abs(moment.beams.sweep);
      sweep > 0 && moment.bending == 1 && !wheels_.is_empty()) {
    const double middle = t + lead + moment.beams.middle;
    const Pose2 during = wheels_.motion(middle - sweep / 2, middle + sweep / 2);
    moment.velocity = (1 / sweep) * log_se3(Pose3::from_planar(during));
  }
  return moment;
}

void SweepTiming::time_beams(SweepMoment& moment, double& lead, double turn_rate) {
  constexpr double kSureOfNoSweep = 0.015;
  const Learned sweep = surest(sweep_time(), earlier_.sweep_time, kAnySweep);
  if (wheels_.is_empty() && sweeps_.size() > 1 && period_ > 0)
    turn_rate = std::abs(sweeps_[sweeps_.size() - 2].motion.value_or(Pose2{}).yaw) / period_;
  moment.bend_doubt = turn_rate * sweep.sigma;
  if (std::abs(sweep.value) >= kPlainSweep) {
    // The wheels cannot tell of beams after their last reading, but the sweep's own bend can.
    moment.beams = {.middle = std::max(lead, 0.0), .sweep = sweep.value};
    lead -= moment.beams.middle;
  } else if (sweep.sigma > kSureOfNoSweep && moment.bend_doubt > 0.005) {
    moment.beams.sweep = kPlainSweep;
    moment.bending = sweep.value / kPlainSweep;
  }
  sweeps_.back().span = moment.beams.sweep;
}

// The steps are summed anew, so that a change of the offset is no motion.
void SweepTiming::shift_wheels(SweepMoment& moment, double lead, double t) {
  Observation& shifted = moment.motion;
  const bool shifts = lead != 0;
  if (shifts) {
    moment.T_sweep_now = wheels_.motion(t + lead, t);
    if (shifted.gyro) shifted.gyro = wheels_.gyro_at(t + lead);
  }
  if (!shifted.odom) {
    if (!shifts || !shifted.velocity || period_ <= 0) return;
    const Pose2 step = wheels_.motion(t + lead - period_, t + lead);
    shifted.velocity = {.speed = step.position.x / period_, .turn_rate = step.yaw / period_};
    return;
  }
  const Pose2 before = std::exchange(odom_, shifted.odom).value_or(*shifted.odom);
  const double elapsed = t_ - std::exchange(wheels_read_at_, t_).value_or(t_);
  shifted_odom_ = shifted_odom_ * (shifts ? wheels_.motion(t + lead - elapsed, t + lead)
                                          : between(before, *shifted.odom));
  if (!(norm(shifted_odom_.position) < 1e9)) shifted_odom_ = {};
  shifted.odom = shifted_odom_;
}

void SweepTiming::learn(const std::optional<Pose2>& motion, double turn_rate) {
  if (sweeps_.empty()) return;
  sweeps_.back().motion = motion;
  sweeps_.back().bend = turn_rate * sweeps_.back().span;
  weigh_bend();
}

void SweepTiming::weigh_offsets(double t) {
  for (std::size_t i = 1; i < sweeps_.size(); ++i) {
    const Sweep& before = sweeps_[i - 1];
    Sweep& sweep = sweeps_[i];
    if (sweep.stamped + OffsetBank::kLatest > t || std::exchange(sweep.is_weighed, true)) continue;
    if (!sweep.motion || !wheels_.began_by(before.stamped)) continue;
    stamped_.add(wheels_, before.stamped, sweep.stamped, *sweep.motion);
    paced_.add(wheels_, before.paced, sweep.paced, *sweep.motion);
  }
}

// A sweep's turn rate is taken from the sweeps on either side, so it needs no wheels.
void SweepTiming::weigh_bend() {
  constexpr double kKept = 0.995;
  constexpr double kTellingRate = 0.1;
  if (sweeps_.size() < 3 || period_ <= 0) return;
  const Sweep& sweep = sweeps_[sweeps_.size() - 2];
  const std::optional<Pose2>& after = sweeps_.back().motion;
  if (!sweep.motion || !after || sweep.span == 0) return;
  const double rate = (sweep.motion->yaw + after->yaw) / (2 * period_);
  if (std::abs(rate) < kTellingRate) return;
  rates_ = kKept * rates_ + rate * rate;
  products_ = kKept * products_ + rate * sweep.bend;
  bends_ = kKept * bends_ + sweep.bend * sweep.bend;
  bent_sweeps_ = kKept * bent_sweeps_ + 1;
}

Learned SweepTiming::sweep_time() const {
  constexpr double kBendError = 0.015;  // rad
  constexpr double kLeastSigma = 0.005;
  if (bent_sweeps_ < 3) return {};
  // No rotor takes longer over a sweep than from one to the next.
  const double time = std::clamp(products_ / rates_, -1.1 * period_, 1.1 * period_);
  const double scatter = (bends_ - products_ * products_ / rates_) / (bent_sweeps_ - 1);
  const double sigma = std::hypot(
      std::sqrt(2 * (std::max(scatter, 0.0) + square(kBendError)) / rates_), kLeastSigma);
  return sigma < 0.06 ? Learned{time, sigma} : Learned{};
}

}  // namespace retrace::lidar
