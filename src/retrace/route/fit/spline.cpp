#include "retrace/route/fit/spline.hpp"

#include <array>

namespace retrace::route {
namespace {

/// One row of a symmetric system with five diagonals: the diagonal and the two entries after it.
struct BandRow {
  std::array<double, 3> entries{};
  Vec2 value;
};

/// Leaves the solution in the rows' values. The system is positive definite, so no pivoting.
void solve_banded(std::vector<BandRow>& rows) {
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (std::size_t k = 1; k < 3 && i + k < rows.size(); ++k) {
      const double factor = rows[i].entries[k] / rows[i].entries[0];
      for (std::size_t j = k; j < 3; ++j) rows[i + k].entries[j - k] -= factor * rows[i].entries[j];
      rows[i + k].value = rows[i + k].value - factor * rows[i].value;
    }
  }
  for (std::size_t i = rows.size(); i-- > 0;) {
    for (std::size_t k = 1; k < 3 && i + k < rows.size(); ++k) {
      rows[i].value = rows[i].value - rows[i].entries[k] * rows[i + k].value;
    }
    rows[i].value = (1 / rows[i].entries[0]) * rows[i].value;
  }
}

}  // namespace

std::vector<Vec2> smoothing_spline(std::span<const SplineNode> nodes) {
  // The unknowns are displacements from the targets, so that large coordinates lose nothing.
  std::vector<BandRow> rows(nodes.size());
  constexpr double kPinned = 1e30;
  rows.front().entries[0] = rows.back().entries[0] = kPinned;
  for (std::size_t i = 1; i + 1 < nodes.size(); ++i) {
    const double before = nodes[i].along - nodes[i - 1].along;
    const double after = nodes[i + 1].along - nodes[i].along;
    const double width = (before + after) / 2;
    rows[i].entries[0] += width / square(square(nodes[i].smoothing));

    const std::array stencil{1 / before, -1 / before - 1 / after, 1 / after};
    const Vec2 kink = stencil[0] * (nodes[i - 1].target - nodes[i].target) +
                      stencil[2] * (nodes[i + 1].target - nodes[i].target);
    for (std::size_t a = 0; a < 3; ++a) {
      BandRow& row = rows[i - 1 + a];
      for (std::size_t b = a; b < 3; ++b) row.entries[b - a] += stencil[a] * stencil[b] / width;
      row.value = row.value - (stencil[a] / width) * kink;
    }
  }
  solve_banded(rows);

  std::vector<Vec2> curve(nodes.size());
  for (std::size_t i = 0; i < nodes.size(); ++i) curve[i] = nodes[i].target + rows[i].value;
  curve.front() = nodes.front().target;
  curve.back() = nodes.back().target;
  return curve;
}

}  // namespace retrace::route
