#include "retrace/lidar/terrain/overgrowth.hpp"

#include <array>
#include <utility>

#include "retrace/lidar/scans/scan.hpp"

namespace retrace::lidar {
namespace {

constexpr double kBlock = 0.75;
constexpr double kBlocksReach = 20;
/// What is narrower than this many blocks to each side is a thing.
constexpr int kBroad = 2;
/// A block that is still in view starts afresh after so many scans.
constexpr int kScansOfBlock = 20;
constexpr int kFewestBlades = 4;

/// What most of the blocks have grown by. A board that lies on the grass lets no beam in.
class Sward {
 public:
  void add(int blades, float grown, float depth) {
    if (blades >= kFewestBlades) growths_.push_back(depth > grown / 2 ? grown : 0);
  }
  float growth(std::size_t fewest) const {
    return growths_.size() < fewest ? 0 : std::max(quantile(growths_, 0.4), 0.0F);
  }

 private:
  std::vector<float> growths_;
};

}  // namespace

void Overgrowth::advance(const Pose3& T_before_now) {
  T_grid_robot_ = T_grid_robot_ * T_before_now.planar();
  heading_ = T_grid_robot_.heading();
  ++scan_;
}

Overgrowth::Place Overgrowth::place_of(Point3f point) const {
  const Vec2 at = (1 / kBlock) * (T_grid_robot_.position + rotate(from_above(point), heading_));
  return {static_cast<int>(std::floor(at.x)), static_cast<int>(std::floor(at.y))};
}

Overgrowth::Block& Overgrowth::slot_of(Place place) {
  return blocks_[static_cast<std::size_t>(place.row) % kSide * kSide +
                 static_cast<std::size_t>(place.column) % kSide];
}

const Overgrowth::Block* Overgrowth::known(Place place) {
  const Block& block = slot_of(place);
  return block.seen > 0 && block.place == place ? &block : nullptr;
}

double Overgrowth::range_of(Place place) const {
  return distance(kBlock * Vec2{place.column + 0.5, place.row + 0.5}, T_grid_robot_.position);
}

void Overgrowth::add(Point3f point, const TaughtTerrain::Height& height) {
  if (dot(point, point) > square(kBlocksReach)) return;
  const Place place = place_of(point);
  Block& block = slot_of(place);
  if (known(place) == nullptr || scan_ - block.since > kScansOfBlock)
    block = {.place = place, .since = scan_, .low = height.rise, .high = height.rise};
  block.seen = scan_;
  block.low = std::min(block.low, height.rise);
  block.high = std::max(block.high, height.rise);
  if (!height.above_grass) return;
  block.grown = std::max(block.grown, *height.above_grass);
  ++block.blades;
}

// A platform may fill the view on one side, but the ground has risen only if it has on all.
void Overgrowth::conclude() {
  constexpr std::size_t kFewestBlocks = 8;
  std::array<std::vector<float>, 4> lows;
  Sward sward;
  for (const Block& block : blocks_) {
    if (block.seen != scan_) continue;
    const Vec2 to =
        kBlock * Vec2{block.place.column + 0.5, block.place.row + 0.5} - T_grid_robot_.position;
    lows[(to.x > 0 ? 1 : 0) + (to.y > 0 ? 2 : 0)].push_back(block.low);
    sward.add(block.blades, block.grown, block.high - block.low);
  }
  all_round_ = {.lift = most_, .growth = std::min(sward.growth(kFewestBlocks), most_)};
  for (const std::vector<float>& side : lows)
    all_round_.lift =
        std::min(all_round_.lift, side.empty() ? 0 : std::max(quantile(side, 0.3), 0.0F));
}

TaughtTerrain::Allowance Overgrowth::allowance_at(Point3f point) {
  const Place place = place_of(point);
  if (known(place) == nullptr) return all_round_;
  Block& block = slot_of(place);
  if (std::exchange(block.judged, scan_) != scan_) block.allowance = judge(place);
  return block.allowance;
}

// The lowest ground nearby bounds the lift, so that a step keeps its height. That takes a sight of
// the ground on the robot's side of it.
TaughtTerrain::Allowance Overgrowth::judge(Place place) {
  constexpr std::size_t kFewestBlocks = 6;
  const double nearer = range_of(place) - 1.4 * kBlock;
  float lift = most_;
  bool has_seen_approach = false;
  Sward sward;
  for (int row = place.row - kBroad; row <= place.row + kBroad; ++row) {
    for (int column = place.column - kBroad; column <= place.column + kBroad; ++column) {
      const Block* other = known({column, row});
      if (other == nullptr) continue;
      lift = std::min(lift, other->low);
      has_seen_approach |= range_of(other->place) < nearer;
      sward.add(other->blades, other->grown, other->high - other->low);
    }
  }
  return {.lift = std::max(has_seen_approach ? lift : 0, all_round_.lift),
          .growth = std::clamp(sward.growth(kFewestBlocks), all_round_.growth, most_)};
}

}  // namespace retrace::lidar
