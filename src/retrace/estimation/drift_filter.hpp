#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "retrace/core/machine.hpp"

namespace retrace::estimation {

/// A Kalman filter for the factors by which causes add up to a change, such as a heading's. It
/// takes the noise to lie on the changing quantity and not on each change, as it does for a pose,
/// so that it averages out quickly.
template <std::size_t Count>
class DriftFilter {
 public:
  using Causes = std::array<double, Count>;

  struct Factor {
    Learned prior;
    double wander = 0;  ///< Its standard deviation grows by this over a unit of `extent`
    double least = 0;
    double most = 0;
  };

  /// `noise` is that of the quantity.
  DriftFilter(const std::array<Factor, Count>& factors, double noise)
      : factors_(factors), noise_(noise) {
    covariance_[Count][Count] = noise * noise;
    for (std::size_t i = 0; i < Count; ++i) {
      state_[i] = factors[i].prior.value;
      covariance_[i][i] = factors[i].prior.sigma * factors[i].prior.sigma;
    }
  }

  /// `unexplained` is the standard deviation of what else may have changed the quantity, and
  /// `extent` how much has happened, such as the distance driven.
  void observe(const Causes& causes, double change, double unexplained, double extent) {
    // The last state is the quantity, less its last measurement.
    for (std::size_t i = 0; i < Count; ++i) {
      state_[Count] += causes[i] * state_[i];
      for (std::size_t j = 0; j <= Count; ++j)
        covariance_[Count][j] += causes[i] * covariance_[i][j];
    }
    for (std::size_t i = 0; i < Count; ++i) {
      for (std::size_t j = 0; j <= Count; ++j)
        covariance_[j][Count] += causes[i] * covariance_[j][i];
      covariance_[i][i] += factors_[i].wander * factors_[i].wander * extent;
    }
    covariance_[Count][Count] += unexplained * unexplained;

    // Beyond three sigmas a surprise is more likely a jump of the pose, and counts no further.
    const double variance = covariance_[Count][Count] + noise_ * noise_;
    const double surprise = change - state_[Count];
    const double believed = std::clamp(surprise, -3 * std::sqrt(variance), 3 * std::sqrt(variance));
    const std::array<double, Count + 1> cross = covariance_[Count];
    for (std::size_t i = 0; i <= Count; ++i) {
      state_[i] += cross[i] / variance * believed;
      for (std::size_t j = 0; j <= Count; ++j) covariance_[i][j] -= cross[i] * cross[j] / variance;
    }
    state_[Count] += surprise - believed - change;
    for (std::size_t i = 0; i < Count; ++i) {
      state_[i] = std::clamp(state_[i], factors_[i].least, factors_[i].most);
    }
  }

  Learned factor(std::size_t i) const { return {state_[i], std::sqrt(covariance_[i][i])}; }

 private:
  std::array<Factor, Count> factors_;
  double noise_;
  std::array<double, Count + 1> state_{};
  std::array<std::array<double, Count + 1>, Count + 1> covariance_{};
};

}  // namespace retrace::estimation
