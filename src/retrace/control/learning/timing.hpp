#pragma once

#include <array>
#include <deque>
#include <memory>
#include <optional>
#include <vector>

#include "retrace/control/vehicle.hpp"
#include "retrace/core/machine.hpp"
#include "retrace/core/observation.hpp"

namespace retrace::control {

/// Finds the dead time and the lags, by running a bank of models on the commands and weighing each
/// by how well it explains the measured motion. A delay only shifts a model in time, so one run of
/// each lag serves them all.
class TimingEstimator {
 public:
  /// `known` is from earlier drives.
  TimingEstimator(const Robot& robot, const std::optional<DriveResponse>& known);

  /// Runs the models up to `t`, on the command that has held since the last call.
  void advance(double t, Actuators target);
  /// The motion at a time that is not after the last `advance`.
  void observe(double t, Velocity measured);

  Learned delay() const { return delay_; }
  Learned lag() const { return lags_[0]; }
  Learned turn_lag() const { return lags_[1]; }
  /// What is measured, over what the likeliest model expects.
  Velocity gains() const { return gains_; }
  /// The motion that the likeliest model expects at a time, with no gain and no dead band.
  Velocity expected(double t) const;

 private:
  static constexpr std::array kLags{0.0,  0.03, 0.06, 0.09, 0.12, 0.15, 0.18, 0.22, 0.26,
                                    0.32, 0.4,  0.5,  0.65, 0.85, 1.1,  1.5,  2.0};
  static constexpr std::size_t kDelays = 41;
  static constexpr double kDelayStep = 0.025;

  template <typename Value>
  using ByLag = std::array<Value, kLags.size()>;
  template <typename Value>
  using Grid = std::array<ByLag<Value>, kDelays>;

  /// The sums of a least-squares fit of each model's gain, for speed or for turning.
  struct Channel {
    Grid<double> model_squares{};
    Grid<double> products{};
    double squares = 0;
    double samples = 0;

    void add(const Grid<double>& expected, double measured, double kept);
    double gain(std::size_t delay, std::size_t lag) const;
    Grid<double> likelihoods() const;
  };

  ByLag<Actuators> models_at(double t) const;
  void estimate();

  std::unique_ptr<Vehicle> vehicle_;
  double accel_;
  std::deque<ByLag<Actuators>> history_;  ///< Evenly spaced, up to `t_`
  double t_ = 0;
  Grid<double> prior_{};
  ByLag<ByLag<double>> alike_{};  ///< The prior of the turn's lag, given the speed's
  std::array<Channel, 2> channels_;

  Learned delay_;
  std::array<Learned, 2> lags_;
  std::array<std::size_t, 2> likeliest_lags_{};
  Velocity gains_{1, 1};
};

}  // namespace retrace::control
