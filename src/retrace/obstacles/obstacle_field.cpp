#include "retrace/obstacles/obstacle_field.hpp"

#include <limits>
#include <numeric>

namespace retrace {
namespace {

constexpr double kCell = 0.25;
constexpr double kMostCells = 4e6;

// A chamfer distance with these steps is at most 8 % above the true one.
constexpr int kStraightStep = 5;
constexpr int kDiagonalStep = 7;
constexpr double kCellsPerStep = 1 / (1.08 * kStraightStep);
constexpr std::uint16_t kFarSteps = 60000;

}  // namespace

ObstacleField::ObstacleField(std::vector<Disc> discs) : discs_(std::move(discs)) {
  if (discs_.empty()) return;
  low_ = high_ = discs_.front().centre;
  for (const auto& [centre, radius] : discs_) {
    const double reach = std::max(radius, 0.0);
    low_ = {std::min(low_.x, centre.x - reach), std::min(low_.y, centre.y - reach)};
    high_ = {std::max(high_.x, centre.x + reach), std::max(high_.y, centre.y + reach)};
  }
  const Vec2 size = high_ - low_;
  cells_per_metre_ = 1 / std::max({kCell, std::sqrt(size.x * size.y / kMostCells),
                                   (size.x + size.y) / kMostCells});
  columns_ = static_cast<int>(size.x * cells_per_metre_ + 1e-6) + 1;
  rows_ = static_cast<int>(size.y * cells_per_metre_ + 1e-6) + 1;
  sort_into_cells();
  spread_distances();
}

void ObstacleField::sort_into_cells() {
  const auto for_each_membership = [this](const auto& visit) {
    for (std::uint32_t i = 0; i < discs_.size(); ++i) {
      const Span span = span_of(discs_[i].centre, std::max(discs_[i].radius, 0.0));
      for (int row = span.first_row; row <= span.last_row; ++row) {
        for (int column = span.first_column; column <= span.last_column; ++column) {
          visit(cell_at(column, row), i);
        }
      }
    }
  };
  starts_.assign(cell_at(0, rows_) + 1, 0);
  distances_.assign(cell_at(0, rows_), kFarSteps);
  for_each_membership([this](std::size_t cell, std::uint32_t) {
    ++starts_[cell];
    distances_[cell] = 0;
  });
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  members_.resize(starts_.back());
  for_each_membership(
      [this](std::size_t cell, std::uint32_t disc) { members_[--starts_[cell]] = disc; });
}

void ObstacleField::spread_distances() {
  const auto relax = [](std::uint16_t& cell, int through) {
    cell = static_cast<std::uint16_t>(std::min<int>(cell, through));
  };
  // One sweep down the grid, and then the same sweep over the grid turned half round.
  for (int pass = 0; pass < 2; ++pass) {
    for (int row = 0; row < rows_; ++row) {
      std::uint16_t* const cells = &distances_[cell_at(0, row)];
      if (row > 0) {
        const std::uint16_t* const above = cells - columns_;
        for (int x = 0; x < columns_; ++x) {
          const int beside =
              std::min(above[std::max(x - 1, 0)], above[std::min(x + 1, columns_ - 1)]);
          relax(cells[x], std::min(above[x] + kStraightStep, beside + kDiagonalStep));
        }
      }
      for (int x = 1; x < columns_; ++x) relax(cells[x], cells[x - 1] + kStraightStep);
    }
    std::reverse(distances_.begin(), distances_.end());
  }
}

double ObstacleField::lower_bound(Vec2 point) const {
  if (discs_.empty()) return std::numeric_limits<double>::max();
  const Vec2 inside{std::clamp(point.x, low_.x, high_.x), std::clamp(point.y, low_.y, high_.y)};
  const Vec2 cell = cells_per_metre_ * (inside - low_);
  const int steps = distances_[cell_at(static_cast<int>(cell.x), static_cast<int>(cell.y))];
  // Both the point and the obstacle may be anywhere in their cells.
  const double within =
      std::max(steps * kCellsPerStep - std::numbers::sqrt2, 0.0) / cells_per_metre_;
  return inside == point ? within : std::sqrt(square(within) + dot(point - inside, point - inside));
}

double ObstacleField::clearance(const Footprint& body, Vec2 position, Vec2 heading,
                                double enough) const {
  const double bound = lower_bound(position) - body.radius();
  if (bound > std::max(enough, 0.0)) return bound;
  double least = enough;
  for_each_near(
      position, body.radius() + std::max(enough, 0.0), [&](const Disc& disc, std::size_t) {
        least = std::min(least,
                         body.distance_to(unrotate(disc.centre - position, heading)) - disc.radius);
      });
  return least;
}

double ObstacleField::clearance(Vec2 from, Vec2 to, double enough) const {
  const Vec2 half = 0.5 * (to - from);
  const double reach = std::max(std::abs(half.x), std::abs(half.y)) + std::max(enough, 0.0);
  double least = enough;
  for_each_near(from + half, reach, [&](const Disc& disc, std::size_t) {
    const Vec2 nearest = lerp(from, to, nearest_share(disc.centre, from, to));
    least = std::min(least, distance(nearest, disc.centre) - disc.radius);
  });
  return least;
}

}  // namespace retrace
