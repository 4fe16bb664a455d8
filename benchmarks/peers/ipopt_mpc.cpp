#include "peers/ipopt_mpc.hpp"

#include <IpIpoptApplication.hpp>
#include <IpTNLP.hpp>

#include "common/stopwatch.hpp"
#include "retrace/control/mpc_solver.hpp"

namespace retrace::bench {
namespace {

using Ipopt::Index;
using Ipopt::Number;

constexpr double kUnbounded = 2e19;
/// The variables come in blocks of a state and the input that follows it.
constexpr std::size_t kBlock = 7;
using Block = std::array<double, kBlock>;

MpcState state_in(const Number* block) {
  return {block[0], block[1], block[2], block[3], block[4]};
}
MpcInput input_in(const Number* block) { return {block[5], block[6]}; }

/// The rows of block k: five of dynamics and two of commands unless it is the last, and then the
/// constraints of the stage that ends in its state, unless it is the first.
class Shooting final : public Ipopt::TNLP {
 public:
  Shooting(const MpcProblem& problem, std::span<const MpcInput> guess)
      : problem_(problem), steps_(problem.stages.size()), start_((steps_ + 1) * kBlock) {
    const std::vector<MpcState> states = roll_out(problem, guess);
    for (std::size_t k = 0; k <= steps_; ++k) {
      const MpcState& x = k == 0 ? problem.initial : states[k - 1];
      std::copy(x.begin(), x.end(), &start_[k * kBlock]);
      for (std::size_t i = 0; k < steps_ && i < 2; ++i) {
        start_[k * kBlock + 5 + i] = (states[k][3 + i] - x[3 + i]) / problem.step;
      }
      first_row_.push_back(first_row_.back() + (k < steps_ ? 7 : 0) +
                           (k > 0 ? problem.stages[k - 1].constraint_count() : 0));
    }
  }

  IpoptResult result;
  double evaluating_ms = 0;

  bool get_nlp_info(Index& n, Index& m, Index& in_jacobian, Index& in_hessian,
                    IndexStyleEnum& style) override {
    n = static_cast<Index>(start_.size());
    m = static_cast<Index>(first_row_.back());
    in_jacobian = 0;
    jacobian(start_.data(), [&](std::size_t, std::size_t, double) { ++in_jacobian; });
    in_hessian = static_cast<Index>((steps_ + 1) * kBlock * (kBlock + 1) / 2);
    style = C_STYLE;
    return true;
  }

  bool get_bounds_info(Index n, Number* x_least, Number* x_most, Index m, Number* g_least,
                       Number* g_most) override {
    for (std::size_t i = 0; i < static_cast<std::size_t>(n); ++i) {
      const bool is_fixed = i < 5 || i >= steps_ * kBlock + 5;
      const double most = i % kBlock < 5 ? kUnbounded : problem_.bounds[i % kBlock - 5].rate;
      x_least[i] = is_fixed ? start_[i] : -most;
      x_most[i] = is_fixed ? start_[i] : most;
    }
    std::fill_n(g_least, m, -kUnbounded);
    std::fill_n(g_most, m, 0);
    for (std::size_t k = 0; k < steps_; ++k) {
      std::fill_n(g_least + first_row_[k], 5, 0);
      for (std::size_t i = 0; i < 2; ++i) {
        g_least[first_row_[k] + 5 + i] = problem_.bounds[i].least;
        g_most[first_row_[k] + 5 + i] = problem_.bounds[i].most;
      }
    }
    return true;
  }

  bool get_starting_point(Index /*n*/, bool /*wants_x*/, Number* x, bool /*wants_z*/,
                          Number* /*z_least*/, Number* /*z_most*/, Index /*m*/,
                          bool /*wants_lambda*/, Number* /*lambda*/) override {
    std::copy(start_.begin(), start_.end(), x);
    return true;
  }

  bool eval_f(Index /*n*/, const Number* x, bool /*is_new*/, Number& cost) override {
    return timed([&] {
      cost = 0;
      for (std::size_t k = 0; k <= steps_; ++k) cost += block_cost(k, x + k * kBlock);
    });
  }

  bool eval_grad_f(Index /*n*/, const Number* x, bool /*is_new*/, Number* gradient) override {
    return timed([&] {
      for (std::size_t k = 0; k <= steps_; ++k) {
        const Block block = cost_gradient(k, x + k * kBlock);
        std::copy(block.begin(), block.end(), gradient + k * kBlock);
      }
    });
  }

  bool eval_g(Index /*n*/, const Number* x, bool /*is_new*/, Index /*m*/, Number* g) override {
    return timed([&] {
      for (std::size_t k = 0; k <= steps_; ++k) {
        const Number* block = x + k * kBlock;
        if (k < steps_) {
          const MpcState next = problem_.advance(state_in(block), input_in(block));
          for (std::size_t i = 0; i < 5; ++i) *g++ = next[i] - block[kBlock + i];
          for (std::size_t i = 0; i < 2; ++i) *g++ = block[3 + i] + problem_.lead * block[5 + i];
        }
        for (std::size_t i = 0; k > 0 && i < problem_.stages[k - 1].constraint_count(); ++i) {
          *g++ = constraint(k, i, block).value;
        }
      }
    });
  }

  bool eval_jac_g(Index /*n*/, const Number* x, bool /*is_new*/, Index /*m*/, Index /*count*/,
                  Index* rows, Index* columns, Number* values) override {
    return timed([&] {
      jacobian(values != nullptr ? x : start_.data(),
               [&](std::size_t row, std::size_t column, double value) {
                 if (values != nullptr) {
                   *values++ = value;
                 } else {
                   *rows++ = static_cast<Index>(row);
                   *columns++ = static_cast<Index>(column);
                 }
               });
    });
  }

  bool eval_h(Index /*n*/, const Number* x, bool /*is_new*/, Number cost_factor, Index /*m*/,
              const Number* lambda, bool /*is_new_lambda*/, Index /*count*/, Index* rows,
              Index* columns, Number* values) override {
    return timed([&] {
      for (std::size_t i = 0; i < start_.size(); ++i) {
        const std::size_t k = i / kBlock;
        const Block second =
            values != nullptr ? hessian_row(k, i % kBlock, x, cost_factor, lambda) : Block{};
        for (std::size_t j = k * kBlock; j <= i; ++j) {
          if (values != nullptr) {
            *values++ = second[j % kBlock];
          } else {
            *rows++ = static_cast<Index>(i);
            *columns++ = static_cast<Index>(j);
          }
        }
      }
    });
  }

  void finalize_solution(Ipopt::SolverReturn status, Index /*n*/, const Number* /*x*/,
                         const Number* /*z_least*/, const Number* /*z_most*/, Index /*m*/,
                         const Number* /*g*/, const Number* /*lambda*/, Number cost,
                         const Ipopt::IpoptData* /*data*/,
                         Ipopt::IpoptCalculatedQuantities* /*quantities*/) override {
    result = {.is_solved = status == Ipopt::SUCCESS, .cost = cost};
  }

 private:
  template <typename Work>
  bool timed(const Work& work) {
    const Stopwatch watch;
    work();
    evaluating_ms += watch.milliseconds();
    return true;
  }

  MpcConstraint constraint(std::size_t k, std::size_t i, const Number* block) const {
    return problem_.constraint(problem_.stages[k - 1], i, state_in(block), unit_vector(block[2]));
  }

  double block_cost(std::size_t k, const Number* block) const {
    return problem_.cost(k > 0 ? problem_.stages[k - 1] : MpcStage(), state_in(block),
                         input_in(block));
  }

  template <typename Function>
  static auto both_sides(const Number* block, std::size_t i, double nudge,
                         const Function& function) {
    Block above{};
    std::copy_n(block, kBlock, above.begin());
    Block below = above;
    above[i] += nudge;
    below[i] -= nudge;
    return std::pair(function(above.data()), function(below.data()));
  }

  /// The cost is quadratic, so a central difference is exact.
  Block cost_gradient(std::size_t k, const Number* block) const {
    Block gradient{};
    for (std::size_t i = 0; i < kBlock; ++i) {
      const auto [above, below] =
          both_sides(block, i, 0.5, [&](const Number* at) { return block_cost(k, at); });
      gradient[i] = above - below;
    }
    return gradient;
  }

  /// Calls `put(row, variable within the block, value)`.
  template <typename Put>
  void block_jacobian(std::size_t k, const Number* block, const Put& put) const {
    std::size_t row = first_row_[k];
    if (k < steps_) {
      MpcProblem::Jacobian step;
      problem_.advance(state_in(block), input_in(block), &step);
      for (std::size_t i = 0; i < 3; ++i) {
        for (std::size_t j = 0; j < kBlock; ++j) {
          if (j >= 2 || j == i)
            put(row + i, j, j < 5 ? step.by_state[i][j] : step.by_input[i][j - 5]);
        }
      }
      for (std::size_t i = 0; i < 2; ++i) {
        put(row + 3 + i, 3 + i, 1);
        put(row + 3 + i, 5 + i, problem_.step);
        put(row + 5 + i, 3 + i, 1);
        put(row + 5 + i, 5 + i, problem_.lead);
      }
      row += 7;
    }
    for (std::size_t i = 0; row + i < first_row_[k + 1]; ++i) {
      const MpcConstraint bound = constraint(k, i, block);
      for (std::size_t j = 0; j < 3; ++j) put(row + i, j, bound.gradient[j]);
    }
  }

  template <typename Put>
  void jacobian(const Number* x, const Put& put) const {
    for (std::size_t k = 0; k <= steps_; ++k) {
      block_jacobian(k, x + k * kBlock, [&](std::size_t row, std::size_t j, double value) {
        put(row, k * kBlock + j, value);
      });
      for (std::size_t i = 0; k < steps_ && i < 5; ++i)
        put(first_row_[k] + i, (k + 1) * kBlock + i, -1);
    }
  }

  Block hessian_row(std::size_t k, std::size_t i, const Number* x, double cost_factor,
                    const Number* lambda) const {
    constexpr double kNudge = 1e-5;
    auto [above, below] = both_sides(x + k * kBlock, i, kNudge, [&](const Number* at) {
      Block gradient = cost_gradient(k, at);
      for (double& value : gradient) value *= cost_factor;
      block_jacobian(k, at, [&](std::size_t row, std::size_t j, double value) {
        gradient[j] += lambda[row] * value;
      });
      return gradient;
    });
    for (std::size_t j = 0; j < kBlock; ++j) above[j] = (above[j] - below[j]) / (2 * kNudge);
    return above;
  }

  const MpcProblem& problem_;
  std::size_t steps_;
  std::vector<double> start_;
  std::vector<std::size_t> first_row_{0};
};

}  // namespace

IpoptResult solve_with_ipopt(const MpcProblem& problem, std::span<const MpcInput> guess) {
  const Ipopt::SmartPtr<Ipopt::IpoptApplication> ipopt = IpoptApplicationFactory();
  ipopt->Options()->SetIntegerValue("print_level", 0);
  ipopt->Options()->SetStringValue("sb", "yes");
  ipopt->Options()->SetIntegerValue("max_iter", 200);
  // A loose tolerance and a small first barrier, as suits a warm start.
  ipopt->Options()->SetNumericValue("tol", 1e-4);
  ipopt->Options()->SetNumericValue("mu_init", 1e-3);
  ipopt->Initialize();

  auto* const shooting = new Shooting(problem, guess);
  const Ipopt::SmartPtr<Ipopt::TNLP> owner = shooting;
  const Stopwatch watch;
  ipopt->OptimizeTNLP(owner);
  shooting->result.milliseconds = watch.milliseconds() - shooting->evaluating_ms;
  return shooting->result;
}

}  // namespace retrace::bench
