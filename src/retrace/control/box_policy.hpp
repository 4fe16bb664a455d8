#pragma once

#include <algorithm>
#include <limits>
#include <optional>

#include "retrace/control/mpc_problem.hpp"

// One stage's quadratic program, over the box of its two inputs.

namespace retrace::control {

// Plain arrays stay in registers, where a matrix library's packets of two straddle rows of five.
using ByInput = std::array<MpcInput, 2>;
using InputByState = std::array<MpcState, 2>;
using ByState = std::array<MpcState, 5>;

/// Written out by the compiler for each of a state's entries.
template <typename Visit>
void for_each_entry(const Visit& visit) {
#pragma GCC unroll 5
  for (std::size_t i = 0; i < 5; ++i) visit(i);
}

/// The range of one input in a state. A limit that comes from the command's bounds moves with the
/// state, by this slope.
struct InputRange {
  double least = 0;
  double most = 0;
  double least_slope = 0;
  double most_slope = 0;
};

/// The change of an input is `step + gain · (change of the state)`.
struct Policy {
  MpcInput step{};
  InputByState gain{};
};

/// The cost of changing the input by `d` and the state by `dx` is `d·H·d / 2 + d·(g + G·dx)`.
struct InputModel {
  ByInput H;
  MpcInput g;
  InputByState G;

  double slope_at(const MpcInput& d, std::size_t i) const {
    return g[i] + H[i][0] * d[0] + H[i][1] * d[1];
  }
  double value_at(const MpcInput& d) const {
    return (d[0] * (g[0] + slope_at(d, 0)) + d[1] * (g[1] + slope_at(d, 1))) / 2;
  }
};

/// The best policy within the box that the inputs may move in. With two variables the optimum is
/// either free, or the best on one of the four sides.
inline Policy box_policy(const InputModel& model, const MpcInput& u,
                         const std::array<InputRange, 2>& ranges) {
  const ByInput& H = model.H;
  const InputByState& G = model.G;
  const MpcInput low{ranges[0].least - u[0], ranges[1].least - u[1]};
  const MpcInput high{ranges[0].most - u[0], ranges[1].most - u[1]};
  const double scale = 1 / (H[0][0] * H[1][1] - square(H[0][1]));
  const auto newton = [&](double first, double second) {
    return MpcInput{scale * (H[0][1] * second - H[1][1] * first),
                    scale * (H[0][1] * first - H[0][0] * second)};
  };
  Policy policy{.step = newton(model.g[0], model.g[1])};
  MpcInput& step = policy.step;
  if (step[0] >= low[0] && step[0] <= high[0] && step[1] >= low[1] && step[1] <= high[1]) {
    for_each_entry([&](std::size_t i) {
      const MpcInput gain = newton(G[0][i], G[1][i]);
      policy.gain[0][i] = gain[0];
      policy.gain[1][i] = gain[1];
    });
    return policy;
  }

  const MpcInput softness{1 / H[0][0], 1 / H[1][1]};
  double least = std::numeric_limits<double>::infinity();
#pragma GCC unroll 4
  for (std::size_t side = 0; side < 4; ++side) {
    const std::size_t held = side / 2;
    const std::size_t other = 1 - held;
    MpcInput d{};
    d[held] = side % 2 == 0 ? low[held] : high[held];
    d[other] = std::clamp(-model.slope_at(d, other) * softness[other], low[other], high[other]);
    if (const double value = model.value_at(d); value < least) {
      least = value;
      step = d;
    }
  }
  std::optional<std::size_t> free;
  for (std::size_t i = 0; i < 2; ++i) {
    if (step[i] <= low[i]) {
      policy.gain[i][3 + i] = ranges[i].least_slope;
    } else if (step[i] >= high[i]) {
      policy.gain[i][3 + i] = ranges[i].most_slope;
    } else {
      free = i;
    }
  }
  if (!free) return policy;
  for_each_entry([&, own = *free](std::size_t i) {
    policy.gain[own][i] = -(G[own][i] + H[0][1] * policy.gain[1 - own][i]) * softness[own];
  });
  return policy;
}

}  // namespace retrace::control
