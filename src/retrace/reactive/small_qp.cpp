#include "retrace/reactive/small_qp.hpp"

#include <algorithm>
#include <limits>

namespace retrace::reactive {
namespace {

constexpr double kSatisfied = 1e-9;
constexpr double kNoLimit = std::numeric_limits<double>::infinity();
/// The method cannot cycle in exact arithmetic; this bounds what rounding could do.
constexpr int kMostPasses = 200;

double inner(const QpVector& a, const QpVector& b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

QpVector less_scaled(const QpVector& a, double k, const QpVector& b) {
  return {a[0] - k * b[0], a[1] - k * b[1], a[2] - k * b[2]};
}

/// The constraints that hold with equality, whose normals are independent.
class ActiveSet {
 public:
  /// Moves `x` onto a violated constraint, dropping those that no longer bind. False where the
  /// constraints contradict each other.
  bool admit(const HalfSpace& constraint, QpVector& x) {
    for (double multiplier = 0;;) {
      const auto [shares, rest] = split(constraint.normal);
      const double freedom = inner(rest, rest);
      const bool can_move =
          count_ < 3 && freedom > 1e-20 * inner(constraint.normal, constraint.normal);
      const double to_constraint =
          can_move ? (inner(constraint.normal, x) - constraint.bound) / freedom : kNoLimit;

      double step = to_constraint;
      std::optional<std::size_t> released;
      for (std::size_t i = 0; i < count_; ++i) {
        if (shares[i] > 0 && members_[i].multiplier / shares[i] < step) {
          step = members_[i].multiplier / shares[i];
          released = i;
        }
      }
      if (!can_move && !released) return false;

      if (can_move) x = less_scaled(x, step, rest);
      for (std::size_t i = 0; i < count_; ++i) members_[i].multiplier -= step * shares[i];
      multiplier += step;
      if (!released) {
        members_.at(count_++) = {.normal = constraint.normal, .multiplier = multiplier};
        return true;
      }
      members_[*released] = members_[--count_];
    }
  }

 private:
  struct Member {
    QpVector normal{};
    double multiplier = 0;
  };
  /// A vector as so much of each active normal, and a rest that is square to them all.
  struct Split {
    QpVector shares{};
    QpVector rest{};
  };

  // Gram-Schmidt, and then back-substitution.
  Split split(const QpVector& vector) const {
    std::array<QpVector, 3> basis{};
    const auto reduced = [&](const QpVector& whole, std::size_t rank) {
      Split parts{.rest = whole};
      for (std::size_t j = 0; j < rank; ++j) {
        parts.shares[j] = inner(parts.rest, basis[j]) / inner(basis[j], basis[j]);
        parts.rest = less_scaled(parts.rest, parts.shares[j], basis[j]);
      }
      return parts;
    };
    std::array<QpVector, 3> overlaps{};
    const std::size_t count = std::min(count_, basis.size());
    for (std::size_t i = 0; i < count; ++i) {
      const Split parts = reduced(members_[i].normal, i);
      basis[i] = parts.rest;
      overlaps[i] = parts.shares;
    }
    Split result = reduced(vector, count);
    for (std::size_t i = count; i-- > 0;) {
      result.shares = less_scaled(result.shares, result.shares[i], overlaps[i]);
    }
    return result;
  }

  std::array<Member, 3> members_;
  std::size_t count_ = 0;
};

}  // namespace

std::optional<QpVector> nearest_feasible(const QpVector& target,
                                         std::span<const HalfSpace> constraints) {
  QpVector x = target;
  ActiveSet active;
  for (int pass = 0; pass < kMostPasses; ++pass) {
    const HalfSpace* worst = nullptr;
    double violation = kSatisfied;
    for (const HalfSpace& constraint : constraints) {
      const double excess = inner(constraint.normal, x) - constraint.bound;
      if (excess > violation) {
        violation = excess;
        worst = &constraint;
      }
    }
    if (worst == nullptr) return x;
    if (!active.admit(*worst, x)) break;
  }
  return std::nullopt;
}

}  // namespace retrace::reactive
