#include "retrace/safety/senses/cloud_speckle.hpp"

#include <algorithm>
#include <bitset>

#include "retrace/simd/sweeps.hpp"

namespace retrace::safety {
namespace {

constexpr float kRangeCell = 0.1F;
constexpr float kNearestRange = 0.03F;
constexpr float kLayerHeight = 0.05F;
/// The layer of the robot's wheels.
constexpr int kGroundLayer = 25;

/// The size of a group that chance gives to one speck in some millions.
int unlikely_group(double mean_company) {
  int group = 2;
  for (double chance = mean_company; chance > 3e-7 && group < 24; ++group)
    chance *= mean_company / group;
  return group;
}

}  // namespace

CloudSpeckle::CloudSpeckle(const Pose3& T_robot_sensor)
    : level_(
          Pose3{.position = {.z = T_robot_sensor.position.z}, .rotation = T_robot_sensor.rotation}),
      knows_height_(T_robot_sensor.position.z > 0) {}

std::uint8_t& CloudSpeckle::count_at(int bearing, int layer, int range) {
  return counts_[(static_cast<std::size_t>(bearing) * kLayers + layer) * kRanges + range];
}

void CloudSpeckle::sort_into_cells(const PointCloud& cloud) {
  constexpr auto kHalfTurn = static_cast<float>(kPi);
  counts_.resize(static_cast<std::size_t>(kBearings) * kLayers * kRanges);
  cells_.assign(cloud.points.size(), {});
  std::vector<Point3f> levelled = cloud.points;
  simd::transform(levelled, level_, levelled);
  const auto [ranges, bearings] = simd::polar_of(levelled, {});
  for (std::size_t i = 0; i < cells_.size(); ++i) {
    const float range = ranges[i] * (1 / kRangeCell);
    const float layer = levelled[i].z * (1 / kLayerHeight) + (kGroundLayer + 0.5F);
    if (!(ranges[i] > kNearestRange && range < kRanges - 0.5F && layer >= 0 && layer < kLayers))
      continue;
    const auto bearing =
        static_cast<int>((bearings[i] + kHalfTurn) * (kBearings / (2 * kHalfTurn)));
    const Cell cell{static_cast<std::int16_t>(bearing < kBearings ? bearing : 0),
                    static_cast<std::int8_t>(layer), static_cast<std::int8_t>(range)};
    cells_[i] = cell;
    std::uint8_t& count = count_at(cell.bearing, cell.layer, cell.range);
    if (count < 255) ++count;
  }
}

// It reaches further up than down, or the ground would vouch for what floats just above it.
int CloudSpeckle::company_of(Cell cell, int reach, int enough) {
  int company = count_at(cell.bearing, cell.layer, cell.range);
  if (company >= enough) return company;
  company = 0;
  for (int bearing = cell.bearing - reach; bearing <= cell.bearing + reach && company < enough;
       ++bearing) {
    for (int layer = std::max(cell.layer - 2 * reach + 1, 0);
         layer <= std::min(cell.layer + 3 * reach, kLayers - 1); ++layer) {
      for (int range = std::max(cell.range - reach, 0);
           range <= std::min(cell.range + reach, kRanges - 1); ++range) {
        company += count_at((bearing + kBearings) % kBearings, layer, range);
      }
    }
  }
  return company;
}

std::optional<CloudSpeckle::Parts<int>> CloudSpeckle::judge_weather() {
  constexpr double kFollowing = 0.2;
  constexpr double kFewestStrays = 16;
  constexpr double kWorthOfCloseStray = 4;
  // Specks are denser on the short beams to the ground than where they are counted.
  constexpr double kCrowding = 2;
  constexpr int kLargestSpeck = 3;
  constexpr int kCloseRange = 8;
  Parts<double> specks{};
  std::array<std::bitset<kLayers>, kShells> layers;
  double all_specks = 0;
  double strays = 0;
  for (const Cell cell : cells_) {
    // The ground is sparse where it is far, and may rise by a tenth.
    if (cell.range < 0 || cell.layer < kGroundLayer + 3 + cell.range / 5) continue;
    const int company = company_of(cell, 1, kLargestSpeck + 1);
    if (company > kLargestSpeck) continue;
    ++specks[cell.sector()][cell.shell()];
    ++all_specks;
    layers[cell.shell()][cell.layer] = true;
    // A twig has others some way off, and close by even a twig meets several beams.
    if (company > 1) continue;
    strays += cell.range < kCloseRange ? kWorthOfCloseStray : company_of(cell, 3, 2) == 1 ? 1 : 0;
  }
  strays_ += kFollowing * (strays - strays_);
  // Weather is believed at once, and its end only slowly.
  const bool is_clear =
      strays < kFewestStrays && strays_ < kFewestStrays * (false_share_ > 0 ? 0.3 : 0.6);
  false_share_ = is_clear ? 0
                          : std::max(all_specks, 1.0) /
                                static_cast<double>(std::max<std::size_t>(cells_.size(), 1));

  Parts<int> groups{};
  for (int sector = 0; sector < kSectors; ++sector) {
    for (int shell = 0; shell < kShells; ++shell) {
      specks_[sector][shell] += kFollowing * (specks[sector][shell] - specks_[sector][shell]);
    }
  }
  for (int sector = 0; sector < kSectors; ++sector) {
    for (int shell = 0; shell < kShells; ++shell) {
      double most = 1;
      for (const int beside : {sector + kSectors - 1, sector, sector + 1}) {
        most =
            std::max({most, specks_[beside % kSectors][shell], specks[beside % kSectors][shell]});
      }
      const double neighbourhoods = kBearings / 3.0 / kSectors * kRanges / 3 / kShells *
                                    std::max(static_cast<double>(layers[shell].count()) / 5, 1.0);
      groups[sector][shell] = unlikely_group(kCrowding * most / neighbourhoods);
    }
  }
  return is_clear ? std::nullopt : std::optional(groups);
}

void CloudSpeckle::remove(PointCloud& cloud) {
  if (!knows_height_) return;
  sort_into_cells(cloud);
  if (const std::optional<Parts<int>> groups = judge_weather()) {
    const bool is_timed = cloud.times.size() == cloud.points.size();
    std::size_t kept = 0;
    for (std::size_t i = 0; i < cells_.size(); ++i) {
      if (const Cell cell = cells_[i]; cell.range >= 0) {
        const int group = (*groups)[cell.sector()][cell.shell()];
        if (company_of(cell, 1, group) < group) continue;
      }
      if (is_timed) cloud.times[kept] = cloud.times[i];
      cloud.points[kept++] = cloud.points[i];
    }
    cloud.points.resize(kept);
    cloud.times.resize(is_timed ? kept : 0);
  }
  for (const Cell cell : cells_) {
    if (cell.range >= 0) count_at(cell.bearing, cell.layer, cell.range) = 0;
  }
}

}  // namespace retrace::safety
