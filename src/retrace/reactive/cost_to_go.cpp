#include "retrace/reactive/cost_to_go.hpp"

#include <algorithm>
#include <array>
#include <limits>

namespace retrace::reactive {
namespace {

constexpr float kNoWay = std::numeric_limits<float>::infinity();      // A cell's weight
constexpr double kEndless = std::numeric_limits<double>::infinity();  // A cost
constexpr double kMostGridCells = 1.5e6;
/// The grid reaches at most this far past the robot and all known obstacles, towards the goal.
constexpr double kFarthestTarget = 25;
/// Free ground round all that is known, on which the robot can pass it or turn.
constexpr double kBorder = 3;
/// The outermost cells are blocked, so that no move needs a check of the bounds.
constexpr int kRim = 2;

struct GridMove {
  int columns = 0;
  int rows = 0;
};
constexpr std::array<GridMove, 16> kGridMoves{{{1, 0},
                                               {0, 1},
                                               {-1, 0},
                                               {0, -1},
                                               {1, 1},
                                               {-1, 1},
                                               {-1, -1},
                                               {1, -1},
                                               {2, 1},
                                               {1, 2},
                                               {-1, 2},
                                               {-2, 1},
                                               {-2, -1},
                                               {-1, -2},
                                               {1, -2},
                                               {2, -1}}};

/// The length of the shortest run of those moves.
double grid_length(Vec2 offset) {
  const double knight = std::sqrt(5.0);
  const double longer = std::max(std::abs(offset.x), std::abs(offset.y));
  const double shorter = std::min(std::abs(offset.x), std::abs(offset.y));
  return longer >= 2 * shorter
             ? knight * shorter + longer - 2 * shorter
             : knight * (longer - shorter) + std::numbers::sqrt2 * (2 * shorter - longer);
}

}  // namespace

double crowding(double spare) {
  const double lacking = std::max(1 - spare / kComfortableRoom, 0.0);
  return 1 + 2 * lacking * square(lacking) + (spare < 0 ? 4 : 0);
}

CostToGo::CostToGo(const ObstacleField& obstacles, Request request)
    : obstacles_(&obstacles), request_(std::move(request)) {
  start_clearance_ = obstacles.clearance(Footprint(), {request_.start}, request_.radius);
  lay_out_grid();
  seed_target();
}

void CostToGo::lay_out_grid() {
  Vec2 low = request_.start;
  Vec2 high = low;
  const auto include = [&](Vec2 centre, double reach) {
    low = {std::min(low.x, centre.x - reach), std::min(low.y, centre.y - reach)};
    high = {std::max(high.x, centre.x + reach), std::max(high.y, centre.y + reach)};
  };
  for (const Disc& disc : obstacles_->discs()) include(disc.centre, disc.radius);

  const Vec2 way = request_.goal - request_.start;
  const auto share_within = [](double offset, double least, double most) {
    const double kept = std::clamp(offset, least - kFarthestTarget, most + kFarthestTarget);
    return kept == offset ? 1 : kept / offset;
  };
  const double share =
      std::min(share_within(way.x, low.x - request_.start.x, high.x - request_.start.x),
               share_within(way.y, low.y - request_.start.y, high.y - request_.start.y));
  target_ = share < 1 ? request_.start + share * way : request_.goal;
  include(target_, 0);

  const double border = kBorder + 4 * request_.radius;
  const Vec2 size = high - low + 2 * Vec2{border, border};
  side_ = std::max({std::clamp(request_.radius / 3, 0.04, 0.15),
                    std::sqrt(size.x * size.y / kMostGridCells),
                    20 * (size.x + size.y) / kMostGridCells});
  // The target is the centre of a cell, so the grid keeps its place from one plan to the next.
  const auto cells_over = [&](double length) {
    return static_cast<int>((length + border) / side_) + 2 * kRim;
  };
  const int before = cells_over(target_.x - low.x);
  const int below = cells_over(target_.y - low.y);
  low_ = target_ - side_ * Vec2{before + 0.5, below + 0.5};
  columns_ = before + cells_over(high.x - target_.x);
  rows_ = below + cells_over(high.y - target_.y);
  cells_.resize(static_cast<std::size_t>(columns_) * rows_);
}

void CostToGo::seed_target() {
  int seed = index_of(target_);
  if (weight_of(seed) == kNoWay) {
    const double reach = kBorder + request_.radius;
    const int span = static_cast<int>(reach / side_);
    double least = reach;
    for (int row = -span; row <= span; ++row) {
      for (int column = -span; column <= span; ++column) {
        const Vec2 place = target_ + side_ * Vec2{1.0 * column, 1.0 * row};
        // Of places equally near, the one on the robot's side.
        const double rank = distance(place, target_) + 0.2 * (distance(place, request_.start) -
                                                              distance(target_, request_.start));
        if (rank >= least || weight_of(index_of(place)) > crowding(side_)) continue;
        least = rank;
        seed = index_of(place);
      }
    }
    if (weight_of(seed) == kNoWay) return;
    target_ = centre_of(seed);
  }
  cells_[seed].is_reached = true;
  open_.emplace(0, seed);
}

int CostToGo::index_of(Vec2 place) const {
  const Vec2 cell = (1 / side_) * (place - low_);
  return static_cast<int>(std::clamp(cell.y, 0.0, rows_ - 2.0)) * columns_ +
         static_cast<int>(std::clamp(cell.x, 0.0, columns_ - 2.0));
}

Vec2 CostToGo::centre_of(int index) const {
  const int row = index / columns_;
  return low_ + side_ * Vec2{index - row * columns_ + 0.5, row + 0.5};
}

float CostToGo::weight_of(int index) {
  float& weight = cells_[index].weight;
  if (weight != 0) return weight;
  const int row = index / columns_;
  const int column = index - row * columns_;
  if (std::min({row, column, rows_ - 1 - row, columns_ - 1 - column}) < kRim)
    return weight = kNoWay;

  // A passage that is just wide enough has a cell within half a side of its middle. The floor keeps
  // the longest move from jumping a thin wall.
  const double radius = request_.radius;
  double needed = std::max(radius - side_ / 2, 1.15 * side_);
  const Vec2 centre = centre_of(index);
  const double from_start = distance(centre, request_.start);
  // A robot that starts inside the margin must be able to leave it.
  if (from_start < 3 * radius) needed = std::min(needed, start_clearance_ - side_ / 2);
  const auto covers = [&](const Disc& disc) { return distance(disc.centre, centre) < disc.radius; };
  const double clearance = obstacles_->clearance(Footprint(), centre, {1, 0},
                                                 std::max(radius + kComfortableRoom, needed));
  const bool is_closed =
      from_start > 2 * side_ && std::any_of(request_.closed.begin(), request_.closed.end(), covers);
  return weight = clearance < needed || is_closed
                      ? kNoWay
                      : static_cast<float>(crowding(clearance - radius));
}

void CostToGo::settle_next() {
  const int index = open_.top().second;
  open_.pop();
  Cell& cell = cells_[index];
  if (cell.is_settled) return;
  cell.is_settled = true;
  const Vec2 from_start = centre_of(index) - request_.start;
  for (std::size_t i = 0; i < kGridMoves.size(); ++i) {
    const auto [columns, rows] = kGridMoves[i];
    const int other_index = index - rows * columns_ - columns;
    Cell& other = cells_[other_index];
    if (other.is_settled || weight_of(other_index) == kNoWay) continue;
    const Vec2 move = side_ * Vec2{1.0 * columns, 1.0 * rows};
    const auto cost = static_cast<float>(cell.cost + norm(move) * (cell.weight + other.weight) / 2);
    if (other.is_reached && other.cost <= cost) continue;
    other.cost = cost;
    other.next = static_cast<std::int8_t>(i);
    other.is_reached = true;
    open_.emplace(cost + grid_length(from_start - move), other_index);
  }
}

double CostToGo::cost_of(int index) {
  if (weight_of(index) == kNoWay) return kEndless;
  while (!cells_[index].is_settled && !open_.empty()) settle_next();
  return cells_[index].is_settled ? cells_[index].cost : kEndless;
}

int CostToGo::entry_from(Vec2 place) {
  const int first = index_of(place - 0.5 * Vec2{side_, side_});
  int entry = -1;
  double least = kEndless;
  for (const int index : {first, first + 1, first + columns_, first + columns_ + 1}) {
    const double cost = cost_of(index) + distance(place, centre_of(index));
    if (cost < least) {
      least = cost;
      entry = index;
    }
  }
  return entry;
}

// What is interpolated is the excess over the grid's own measure of the way in the open. Adding the
// straight distance back leaves no trace of the grid's directions where nothing is in the way.
double CostToGo::at(Vec2 place) {
  const int first = index_of(place - 0.5 * Vec2{side_, side_});
  double excess = 0;
  double total = 0;
  for (const int index : {first, first + 1, first + columns_, first + columns_ + 1}) {
    const double cost = cost_of(index);
    if (cost == kEndless) continue;
    const Vec2 centre = centre_of(index);
    const double share = std::max(side_ - std::abs(place.x - centre.x), 1e-6) *
                         std::max(side_ - std::abs(place.y - centre.y), 1e-6);
    excess += share * (cost - grid_length(centre - target_));
    total += share;
  }
  return total > 0 ? excess / total + distance(place, target_) : kEndless;
}

std::vector<Vec2> CostToGo::way_from(Vec2 place, double length) {
  int index = entry_from(place);
  if (index < 0) return {};
  std::vector<Vec2> way{centre_of(index)};
  while (length > 0 && cells_[index].next >= 0) {
    const GridMove& move = kGridMoves[static_cast<std::uint8_t>(cells_[index].next)];
    index += move.rows * columns_ + move.columns;
    length -= distance(way.back(), centre_of(index));
    way.push_back(centre_of(index));
  }
  return way;
}

}  // namespace retrace::reactive
