#include "retrace/control/learning/timing.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace retrace::control {
namespace {

constexpr double kHistoryStep = 0.0125;
constexpr std::size_t kHistoryLength = 140;
/// No measured motion fits a model better than this, in m/s or rad/s.
constexpr double kLeastResidual = 0.015;
/// Neighbouring residuals are alike, so each counts only in part.
constexpr double kIndependentShare = 0.4;
/// Models that differ by less are not told apart by a sample, in m/s or rad/s.
constexpr double kLeastSpread = 0.02;
/// Old samples fade as the squared spreads of new ones add up to this: a few starts and stops.
constexpr double kMemory = 30;
/// The weight of a gain of 1, in squared m/s or rad/s.
constexpr double kGainPrior = 0.05;

/// Its tails are heavy, since a robot file may simply be wrong.
double bell(double value, double centre, double width) {
  return std::pow(1 + square((value - centre) / width) / 4, -2.5);
}

class Moments {
 public:
  void add(double value, double weight) {
    weight_ += weight;
    sum_ += weight * value;
    squares_ += weight * value * value;
  }
  /// `resolution` is that of the grid.
  Learned result(double resolution) const {
    const double mean = sum_ / weight_;
    return {mean, std::sqrt(std::max(squares_ / weight_ - square(mean), square(resolution / 3)))};
  }

 private:
  double weight_ = 0;
  double sum_ = 0;
  double squares_ = 0;
};

}  // namespace

TimingEstimator::TimingEstimator(const Robot& robot, const std::optional<DriveResponse>& known)
    : vehicle_(make_vehicle(robot)), accel_(robot.limits.accel), history_(kHistoryLength) {
  const double lag_ratio = known ? (known->turn_lag.value + 0.05) / (known->lag.value + 0.05) : 1;
  for (std::size_t l = 0; l < kLags.size(); ++l) {
    const double lag = kLags[l];
    for (std::size_t d = 0; d < kDelays; ++d) {
      const double delay = kDelayStep * static_cast<double>(d);
      if (known) {
        prior_[d][l] =
            bell(delay, known->delay.value, 0.02) * bell(lag, known->lag.value, 0.02 + 0.1 * lag);
      } else if (robot.delay) {
        prior_[d][l] =
            bell(delay, *robot.delay, 0.05) * bell(lag, robot.lag, 0.04 + 0.2 * robot.lag);
      } else {
        prior_[d][l] = bell(delay + lag, robot.lag, 0.05 + 0.2 * robot.lag);
      }
    }
    for (std::size_t turn = 0; turn < kLags.size(); ++turn) {
      alike_[l][turn] =
          bell(std::log((kLags[turn] + 0.05) / (lag + 0.05)), std::log(lag_ratio), 0.2);
    }
    const double total = std::accumulate(alike_[l].begin(), alike_[l].end(), 0.0);
    for (double& share : alike_[l]) share /= total;
  }
  estimate();
}

void TimingEstimator::advance(double t, Actuators target) {
  static const ByLag<double> kShares = [] {
    ByLag<double> shares{1};
    for (std::size_t l = 1; l < kLags.size(); ++l)
      shares[l] = -std::expm1(-kHistoryStep / kLags[l]);
    return shares;
  }();
  const double most_speed = accel_ * kHistoryStep;
  const double most_turn = vehicle_->most_turn_change() * kHistoryStep;
  for (; t_ + kHistoryStep / 2 <= t; t_ += kHistoryStep) {
    ByLag<Actuators> models = history_.back();
    for (std::size_t l = 0; l < kLags.size(); ++l) {
      auto& [speed, turn] = models[l];
      speed += std::clamp(kShares[l] * (target.speed - speed), -most_speed, most_speed);
      turn += std::clamp(kShares[l] * (target.turn - turn), -most_turn, most_turn);
    }
    history_.pop_front();
    history_.push_back(models);
  }
}

TimingEstimator::ByLag<Actuators> TimingEstimator::models_at(double t) const {
  const double back = std::clamp(std::round((t_ - t) / kHistoryStep), 0.0, kHistoryLength - 1.0);
  return history_[kHistoryLength - 1 - static_cast<std::size_t>(back)];
}

Velocity TimingEstimator::expected(double t) const {
  const ByLag<Actuators> models = models_at(t - delay_.value);
  const Actuators model{models[likeliest_lags_[0]].speed, models[likeliest_lags_[1]].turn};
  return {model.speed, vehicle_->yaw_rate(model).value};
}

void TimingEstimator::observe(double t, Velocity measured) {
  std::array<Grid<double>, 2> expected{};
  for (std::size_t d = 0; d < kDelays; ++d) {
    const ByLag<Actuators> models = models_at(t - kDelayStep * static_cast<double>(d));
    for (std::size_t l = 0; l < kLags.size(); ++l) {
      expected[0][d][l] = models[l].speed;
      // A car's turn is judged at its measured speed, so that it tells of the steering alone.
      expected[1][d][l] = vehicle_->yaw_rate({measured.speed, models[l].turn}).value;
    }
  }

  const std::array values{measured.speed, measured.turn_rate};
  std::array<double, 2> spreads{};
  for (std::size_t c = 0; c < 2; ++c) {
    double least = expected[c][0][0];
    double most = least;
    for (const ByLag<double>& row : expected[c]) {
      least = std::min(least, std::ranges::min(row));
      most = std::max(most, std::ranges::max(row));
    }
    // What no model explains is a push or a blocked wheel, and says nothing of the timing.
    const double slack = 0.1 + 0.4 * std::max(std::abs(least), std::abs(most));
    if (values[c] < least - slack || values[c] > most + slack) return;
    spreads[c] = most - least;
  }
  if (std::max(spreads[0], spreads[1]) < kLeastSpread) return;
  for (std::size_t c = 0; c < 2; ++c) {
    if (spreads[c] < kLeastSpread) continue;
    channels_[c].add(expected[c], values[c],
                     std::exp(-(square(spreads[0]) + square(spreads[1])) / kMemory));
  }
  estimate();
}

void TimingEstimator::Channel::add(const Grid<double>& expected, double measured, double kept) {
  for (std::size_t d = 0; d < kDelays; ++d) {
    for (std::size_t l = 0; l < kLags.size(); ++l) {
      model_squares[d][l] = kept * model_squares[d][l] + square(expected[d][l]);
      products[d][l] = kept * products[d][l] + expected[d][l] * measured;
    }
  }
  squares = kept * squares + square(measured);
  samples = kept * samples + 1;
}

double TimingEstimator::Channel::gain(std::size_t delay, std::size_t lag) const {
  return std::clamp((products[delay][lag] + kGainPrior) / (model_squares[delay][lag] + kGainPrior),
                    0.5, 1.5);
}

TimingEstimator::Grid<double> TimingEstimator::Channel::likelihoods() const {
  // Whatever one channel says, the other can overrule it.
  constexpr double kMostSurprise = 200;
  Grid<double> misfits{};
  double least = std::numeric_limits<double>::infinity();
  for (std::size_t d = 0; d < kDelays; ++d) {
    for (std::size_t l = 0; l < kLags.size(); ++l) {
      const double g = gain(d, l);
      misfits[d][l] = squares - 2 * g * products[d][l] + g * g * model_squares[d][l] +
                      kGainPrior * square(g - 1);
      least = std::min(least, misfits[d][l]);
    }
  }
  const double variance = square(kLeastResidual) + least / std::max(samples, 1.0);
  for (ByLag<double>& row : misfits) {
    for (double& value : row) {
      value =
          std::exp(-std::min(kIndependentShare * (value - least) / (2 * variance), kMostSurprise));
    }
  }
  return misfits;
}

void TimingEstimator::estimate() {
  const Grid<double> by_speed = channels_[0].likelihoods();
  const Grid<double> by_turn = channels_[1].likelihoods();
  Moments delay;
  std::array<ByLag<double>, 2> weights{};
  for (std::size_t d = 0; d < kDelays; ++d) {
    double total = 0;
    for (std::size_t l = 0; l < kLags.size(); ++l) {
      const double of_speed = prior_[d][l] * by_speed[d][l];
      for (std::size_t turn = 0; turn < kLags.size(); ++turn) {
        const double weight = of_speed * alike_[l][turn] * by_turn[d][turn];
        weights[0][l] += weight;
        weights[1][turn] += weight;
        total += weight;
      }
    }
    delay.add(kDelayStep * static_cast<double>(d), total);
  }
  delay_ = delay.result(kDelayStep);
  for (std::size_t c = 0; c < 2; ++c) {
    Moments lag;
    for (std::size_t l = 0; l < kLags.size(); ++l) lag.add(kLags[l], weights[c][l]);
    lags_[c] = lag.result(0.03);
    const auto* nearest = std::ranges::min_element(
        kLags, {}, [&](double other) { return std::abs(other - lags_[c].value); });
    likeliest_lags_[c] = static_cast<std::size_t>(nearest - kLags.begin());
  }
  const auto likeliest_delay = static_cast<std::size_t>(std::lround(delay_.value / kDelayStep));
  gains_ = {channels_[0].gain(likeliest_delay, likeliest_lags_[0]),
            channels_[1].gain(likeliest_delay, likeliest_lags_[1])};
}

}  // namespace retrace::control
