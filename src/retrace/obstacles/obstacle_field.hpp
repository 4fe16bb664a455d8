#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "retrace/core/footprint.hpp"

namespace retrace {

/// Obstacles as exact discs, sorted into a grid with a distance field over it. The field lets a
/// query in the open return at once; near an obstacle the answer is exact, not rounded to cells.
///
/// A lidar point is a disc of radius zero. A negative radius gives a point less than the margin.
class ObstacleField {
 public:
  ObstacleField() = default;
  explicit ObstacleField(std::vector<Disc> discs);

  const std::vector<Disc>& discs() const { return discs_; }

  /// Never more than the distance from `point` to the nearest obstacle, unless it is inside one.
  double lower_bound(Vec2 point) const;

  /// The gap between a body and the nearest obstacle, negative in contact. It is exact below
  /// `enough`; otherwise it is a lower bound, of at least `enough`.
  double clearance(const Footprint& body, Vec2 position, Vec2 heading, double enough) const;
  double clearance(const Footprint& body, const Pose2& pose, double enough) const {
    return clearance(body, pose.position, pose.heading(), enough);
  }
  /// The same for a point that moves along a segment.
  double clearance(Vec2 from, Vec2 to, double enough) const;

  /// Visits every disc that reaches into the square round `centre`, and some that do not. A large
  /// disc may be visited more than once.
  template <typename Visit>
  void for_each_near(Vec2 centre, double reach, const Visit& visit) const {
    const Span span = span_of(centre, reach);
    if (span.first_column > span.last_column) return;
    for (int row = span.first_row; row <= span.last_row; ++row) {
      const std::uint32_t end = starts_[cell_at(span.last_column, row) + 1];
      for (std::uint32_t i = starts_[cell_at(span.first_column, row)]; i < end; ++i) {
        visit(discs_[members_[i]], members_[i]);
      }
    }
  }

 private:
  struct Span {
    int first_column = 0;
    int last_column = -1;
    int first_row = 0;
    int last_row = -1;
  };

  Span span_of(Vec2 centre, double reach) const {
    const auto index = [this](double offset, int count) {
      return static_cast<int>(std::clamp(offset * cells_per_metre_ + 1, 0.0, count + 1.0)) - 1;
    };
    const Vec2 local = centre - low_;
    return {.first_column = std::max(index(local.x - reach, columns_), 0),
            .last_column = std::min(index(local.x + reach, columns_), columns_ - 1),
            .first_row = std::max(index(local.y - reach, rows_), 0),
            .last_row = std::min(index(local.y + reach, rows_), rows_ - 1)};
  }
  std::size_t cell_at(int column, int row) const {
    return static_cast<std::size_t>(row) * columns_ + column;
  }
  void sort_into_cells();
  void spread_distances();

  std::vector<Disc> discs_;
  Vec2 low_;
  Vec2 high_;
  double cells_per_metre_ = 1;
  int columns_ = 0;
  int rows_ = 0;
  std::vector<std::uint32_t> starts_;     ///< Each cell's first member
  std::vector<std::uint32_t> members_;    ///< Indices of discs, cell after cell
  std::vector<std::uint16_t> distances_;  ///< To the nearest cell with a member, in fifths of one
};

}  // namespace retrace
