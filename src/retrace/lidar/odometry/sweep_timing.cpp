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
constexpr double kLeastSweepSigma = 0.005;

Learned surest(Learned own, Learned earlier) {
  const bool has_changed =
      std::abs(own.value - earlier.value) > 3 * std::hypot(own.sigma, earlier.sigma);
  return own.sigma <= earlier.sigma || has_changed ? own : earlier;
}

}  // namespace

void SweepTiming::assume(const SensorCalibration& earlier) {
  const bool is_flawed = std::abs(earlier.scan_offset.value) > 0.02 ||
                         std::abs(earlier.sweep_time.value) >= kPlainSweep;
  earlier_ = is_flawed ? earlier : SensorCalibration{};
}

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

void SweepTiming::note_stated_time(double stated) {
  if (!(stated > 0 && stated < 1)) return;
  // Some drivers time each sweep by its arrival, which jitters.
  stated_sweep_time_ += (stated - stated_sweep_time_) * (stated_sweep_time_ == 0 ? 1 : 0.05);
}

bool SweepTiming::is_paced() const {
  if (sweeps_.empty()) return false;
  if (paced_.offset().is_measured()) return paced_.misfit() < 0.8 * stamped_.misfit();
  // Stamps that are plainly late are those of arrival, and jitter with the network.
  return earlier_.scan_offset.value < -period_ / 2 && jitter_ > square(period_ / 6);
}

Learned SweepTiming::offset() const {
  return surest((is_paced() ? paced_ : stamped_).offset(), earlier_.scan_offset);
}

SweepMoment SweepTiming::place(const Observation& observation, double t) {
  wheels_.add(observation, t);
  weigh_offsets(t);
  if (observation.has_lidar()) note_sweep(t);
  if (observation.scan) note_stated_time(observation.scan->sweep_time);
  const Learned offset = this->offset().is_measured() ? this->offset() : kAnyOffset;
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
  const Learned sweep = sweep_time().is_measured() ? sweep_time() : kAnySweep;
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
  sweeps_.back().assumed_time = sweep.value;
}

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
  // A change of the estimate is no motion, so the last sweep's time is then worked out anew.
  const bool is_revised =
      std::abs(offset().value - std::exchange(assumed_offset_, offset().value)) > 0.01;
  const Pose2 T_last_sweep_then = std::exchange(T_sweep_now_, moment.T_sweep_now);
  shifted_odom_ = shifted_odom_ * (is_revised ? wheels_.motion(t + lead - elapsed, t + lead)
                                              : T_last_sweep_then * between(before, *shifted.odom) *
                                                    T_sweep_now_.inverse());
  if (!(norm(shifted_odom_.position) < 1e9)) shifted_odom_ = {};
  shifted.odom = shifted_odom_;
}

void SweepTiming::learn(const std::optional<Pose2>& motion, double turn_rate, double gain) {
  if (sweeps_.empty()) return;
  sweeps_.back().gain = gain;
  sweeps_.back().motion = motion;
  sweeps_.back().bend = turn_rate * sweeps_.back().span;
  weigh_bend();
}

void SweepTiming::weigh_offsets(double t) {
  constexpr double kAround = 0.6;
  for (std::size_t i = 1; i < sweeps_.size(); ++i) {
    const Sweep& before = sweeps_[i - 1];
    Sweep& sweep = sweeps_[i];
    if (sweep.stamped + kAround > t || std::exchange(sweep.is_weighed, true)) continue;
    if (!sweep.motion || !wheels_.began_by(before.stamped)) continue;
    OffsetBank::Spread change;
    for (const Sweep& other : sweeps_) {
      if (other.motion && std::abs(other.stamped - sweep.stamped) <= kAround)
        change.widen(*other.motion, *sweep.motion);
    }
    stamped_.add(wheels_, before.stamped, sweep.stamped, *sweep.motion, change);
    paced_.add(wheels_, before.paced, sweep.paced, *sweep.motion, change);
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
  if (std::abs(rate) < kTellingRate || sweep.gain < 0.3) return;
  // What the prior put into the bend is taken out again, or a first guess would confirm itself.
  const double assumed = sweep.assumed_time * rate;
  const double bend = assumed + (sweep.bend - assumed) / sweep.gain;
  const double weight = square(sweep.gain);
  rates_ = kKept * rates_ + weight * rate * rate;
  products_ = kKept * products_ + weight * rate * bend;
  bends_ = kKept * bends_ + weight * bend * bend;
  bent_sweeps_ = kKept * bent_sweeps_ + 1;
}

// Drivers state the time well, but some reverse their beams and do not say so. Where the bend bears
// the statement out, it need only tell the direction.
Learned SweepTiming::sweep_time() const {
  constexpr double kSureLogOdds = 7;
  const Learned measured = measured_sweep_time();
  if (stated_sweep_time_ == 0 || !measured.is_measured()) return measured;
  const double stated = std::copysign(stated_sweep_time_, measured.value);
  const bool is_directed = 2 * stated * measured.value > kSureLogOdds * square(measured.sigma);
  const bool is_borne_out = std::abs(stated - measured.value) < 3 * measured.sigma;
  return is_directed && is_borne_out ? Learned{stated, kLeastSweepSigma} : measured;
}

Learned SweepTiming::measured_sweep_time() const {
  constexpr double kBendError = 0.025;  // rad
  if (bent_sweeps_ < 4) return earlier_.sweep_time;
  // No rotor takes longer over a sweep than from one to the next.
  const double time = std::clamp(products_ / rates_, -1.1 * period_, 1.1 * period_);
  const double scatter = (bends_ - products_ * products_ / rates_) / (bent_sweeps_ - 1);
  const double sigma = std::hypot(
      std::sqrt(2 * (std::max(scatter, 0.0) + square(kBendError)) / rates_), kLeastSweepSigma);
  return surest(sigma < 0.06 ? Learned{time, sigma} : Learned{}, earlier_.sweep_time);
}

}  // namespace retrace::lidar
