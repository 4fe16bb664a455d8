#include "retrace/lidar/terrain/ground.hpp"

#include <deque>
#include <limits>

#include "retrace/core/checked.hpp"
#include "retrace/lidar/scans/scan.hpp"

namespace retrace::lidar {
namespace {

constexpr float kTerrainCell = 0.2F;
constexpr float kNoReturn = std::numeric_limits<float>::infinity();

/// Spreads the ground from cell to cell. Cells whose lowest return continues it go first; the rest
/// inherit a height, and the further that is carried unconfirmed the more the ground may differ.
class GroundGrower {
 public:
  GroundGrower(std::span<const Point3f> points, double reach, const Robot& robot,
               const LidarOptions& options)
      : step_(static_cast<float>(options.step_height)),
        slope_(static_cast<float>(options.steepest_slope)),
        height_(static_cast<float>(robot.height)) {
    terrain_.cell = kTerrainCell;
    terrain_.side = 2 * static_cast<int>(std::ceil(reach / kTerrainCell)) + 1;
    terrain_.cells.resize(static_cast<std::size_t>(terrain_.side) * terrain_.side);
    columns_.resize(terrain_.cells.size());
    for (const Point3f& point : points) {
      if (const auto index = terrain_.index_of(from_above(point))) {
        columns_[*index].lowest = std::min(columns_[*index].lowest, point.z);
      }
    }
    for (const Point3f& point : points) {
      if (const auto index = terrain_.index_of(from_above(point))) {
        Column& column = columns_[*index];
        const float rise = point.z - column.lowest;
        column.cluttered |= rise > step_ && rise < height_;
      }
    }
  }

  /// The height of the low returns around the origin, for a robot whose frame is its sensor's.
  float level_near_origin() const {
    std::vector<float> lows;
    terrain_.for_each_around(checked(terrain_.index_of({})), 25, [&](int index) {
      if (columns_[index].lowest != kNoReturn) lows.push_back(columns_[index].lowest);
    });
    return lows.empty() ? 0 : quantile(std::move(lows), 0.25);
  }

  void seed(Point3f driven) {
    constexpr float kHighestOrigin = 0.5F;  // Some robots have their origin on the axle
    const auto index = terrain_.index_of(from_above(driven));
    if (!index || columns_[*index].settled) return;
    const float lowest = columns_[*index].lowest;
    if (lowest > driven.z - kHighestOrigin && lowest < driven.z + step_ / 2) {
      confirm(*index);
    } else {
      columns_[*index].offered = true;
      doubtful_.push_back({.index = *index, .ground = driven.z, .gap = kTerrainCell});
    }
  }

  Terrain grow() && {
    while (!confirmed_.empty() || !doubtful_.empty()) {
      const bool is_confirmed = !confirmed_.empty();
      std::deque<Front>& queue = is_confirmed ? confirmed_ : doubtful_;
      const Front front = queue.front();
      queue.pop_front();
      if (!is_confirmed && !inherit(front)) continue;
      const int side = terrain_.side;
      if (front.index % side > 0) offer(front.index - 1, front);
      if (front.index % side < side - 1) offer(front.index + 1, front);
      if (front.index >= side) offer(front.index - side, front);
      if (front.index < side * (side - 1)) offer(front.index + side, front);
    }
    return std::move(terrain_);
  }

 private:
  struct Column {
    float lowest = kNoReturn;
    bool cluttered = false;
    bool offered = false;
    bool settled = false;
  };
  struct Front {
    int index = 0;
    float ground = 0;
    float gap = 0;  ///< How far the height has been carried, m
  };

  void confirm(int index) {
    columns_[index].settled = true;
    terrain_.cells[index] = {.ground = columns_[index].lowest, .footing = Footing::ground};
    confirmed_.push_back({.index = index, .ground = columns_[index].lowest});
  }

  bool inherit(const Front& front) {
    Column& column = columns_[front.index];
    if (column.settled) return false;
    column.settled = true;
    Footing footing = column.lowest < front.ground ? Footing::steep : Footing::solid;
    if (column.lowest > front.ground + height_) footing = Footing::unseen;
    terrain_.cells[front.index] = {.ground = front.ground, .footing = footing};
    return true;
  }

  void offer(int index, const Front& from) {
    Column& column = columns_[index];
    if (column.settled) return;
    const float by_slope = slope_ * (from.gap + kTerrainCell);
    const float rise = column.lowest - from.ground;
    // The foot of an obstacle may be hidden, so only bare cells may lift the ground by a step.
    if (rise >= -std::max(step_, by_slope) - step_ / 2 &&
        rise <= (column.cluttered ? slope_ * (from.gap / 3 + kTerrainCell)
                                  : std::max(step_, by_slope))) {
      confirm(index);
    } else if (!column.offered) {
      column.offered = true;
      // Were the gap to grow as fast across an obstacle, its flat top would soon pass for ground.
      const float growth = column.lowest == kNoReturn ? kTerrainCell : kTerrainCell / 4;
      doubtful_.push_back({.index = index, .ground = from.ground, .gap = from.gap + growth});
    }
  }

  float step_;
  float slope_;
  float height_;
  Terrain terrain_;
  std::vector<Column> columns_;
  std::deque<Front> confirmed_;
  std::deque<Front> doubtful_;
};

/// A cell's lowest return lies at its downhill corner, and at the extreme of the noise.
void centre_ground(Terrain& terrain, std::span<const Point3f> points, double step) {
  std::vector<float> sums(terrain.cells.size());
  std::vector<float> counts(terrain.cells.size());
  for (const Point3f& point : points) {
    const auto index = terrain.index_of(from_above(point));
    if (!index || terrain.cells[*index].footing != Footing::ground) continue;
    const float rise = point.z - terrain.cells[*index].ground;
    if (rise > step) continue;
    sums[*index] += rise;
    ++counts[*index];
  }
  for (std::size_t i = 0; i < sums.size(); ++i) {
    if (counts[i] > 0) terrain.cells[i].ground += sums[i] / counts[i];
  }
}

}  // namespace

Terrain find_ground(std::span<const Point3f> points, std::span<const Point3f> driven, double reach,
                    const Robot& robot, const LidarOptions& options) {
  GroundGrower grower(points, reach, robot, options);
  const float level = robot.T_robot_sensor.position.z > 0 ? 0 : grower.level_near_origin();
  for (const Point3f& place : driven) grower.seed(place + Point3f{.z = level});
  Terrain terrain = std::move(grower).grow();
  centre_ground(terrain, points, options.step_height);
  return terrain;
}

}  // namespace retrace::lidar
