#include "retrace/safety/senses/cloud_speckle.hpp"

#include <algorithm>
#include <bitset>

namespace retrace::safety {
namespace {

constexpr float kRangeCell = 0.1F;

/// The size of a group that chance gives to one speck in some millions.
int unlikely_group(double mean_company) {
  int group = 2;
  for (double chance = mean_company; chance > 3e-7 && group < 16; ++group)
    chance *= mean_company / group;
  return group;
}

}  // namespace

CloudSpeckle::CloudSpeckle(const Pose3& T_robot_sensor)
    : level_(Pose3{.rotation = T_robot_sensor.rotation}),
      height_(static_cast<float>(T_robot_sensor.position.z)) {}

std::uint8_t& CloudSpeckle::count_at(int bearing, int elevation, int range) {
  return counts_[(static_cast<std::size_t>(bearing) * kElevations + elevation) * kRanges + range];
}

void CloudSpeckle::sort_into_cells(const PointCloud& cloud) {
  constexpr auto kHalfTurn = static_cast<float>(kPi);
  counts_.resize(static_cast<std::size_t>(kBearings) * kElevations * kRanges);
  cells_.assign(cloud.points.size(), {});
  std::bitset<kElevations> is_used;
  for (std::size_t i = 0; i < cells_.size(); ++i) {
    const float squared = dot(cloud.points[i], cloud.points[i]);
    if (!(squared > 1e-3F && squared < square((kRanges - 0.5F) * kRangeCell))) continue;
    const Point3f ray = level_(cloud.points[i]);
    const float up = quick_bearing({std::sqrt(ray.x * ray.x + ray.y * ray.y), ray.z});
    const int bearing =
        static_cast<int>((quick_bearing(ray) / kHalfTurn + 1) * kBearings / 2) % kBearings;
    const int elevation =
        std::clamp(static_cast<int>((up / kHalfTurn + 0.5F) * kElevations), 0, kElevations - 1);
    const auto range = static_cast<int>(std::sqrt(squared) / kRangeCell);
    cells_[i] = {static_cast<std::int16_t>(bearing), static_cast<std::int8_t>(elevation),
                 static_cast<std::int8_t>(range)};
    is_used[elevation] = true;
    std::uint8_t& count = count_at(bearing, elevation, range);
    if (count < 255) ++count;
  }
  elevations_used_ = std::max(static_cast<int>(is_used.count()), 1);
}

int CloudSpeckle::company_of(Cell cell, int reach, int enough) {
  int company = count_at(cell.bearing, cell.elevation, cell.range);
  if (company >= enough) return company;
  company = 0;
  for (int bearing = cell.bearing - reach; bearing <= cell.bearing + reach && company < enough;
       ++bearing) {
    for (int up = std::max(cell.elevation - reach, 0);
         up <= std::min(cell.elevation + reach, kElevations - 1); ++up) {
      for (int range = std::max(cell.range - reach, 0);
           range <= std::min(cell.range + reach, kRanges - 1); ++range) {
        company += count_at((bearing + kBearings) % kBearings, up, range);
      }
    }
  }
  return company;
}

std::optional<std::array<int, CloudSpeckle::kSectors>> CloudSpeckle::judge_weather(
    const PointCloud& cloud) {
  constexpr double kFollowing = 0.2;
  constexpr double kFewestStrays = 6;
  decltype(lone_) lone{};
  double all_lone = 0;
  double strays = 0;
  for (std::size_t i = 0; i < cells_.size(); ++i) {
    const Cell cell = cells_[i];
    if (cell.range < 0 || company_of(cell, 1, 2) > 1) continue;
    ++lone[cell.bearing * kSectors / kBearings][cell.range * kShells / kRanges];
    ++all_lone;
    // The far ground is sparse too, and so are twigs, but those have others some way off.
    const bool is_aloft = level_(cloud.points[i]).z + height_ >
                          0.1F * (1 + kRangeCell * static_cast<float>(cell.range));
    if (is_aloft && company_of(cell, 2, 2) == 1) ++strays;
  }
  strays_ += kFollowing * (strays - strays_);
  const bool is_clear = std::max(strays_, strays / 2) < kFewestStrays;
  false_share_ =
      is_clear ? 0 : all_lone / static_cast<double>(std::max<std::size_t>(cells_.size(), 1));

  const double neighbourhoods =
      1.0 * kBearings / kSectors * elevations_used_ * kRanges / kShells / 27;
  std::array<int, kSectors> groups{};
  for (int sector = 0; sector < kSectors; ++sector) {
    double densest = 1;
    for (int shell = 0; shell < kShells; ++shell) {
      double& lately = lone_[sector][shell];
      lately += kFollowing * (lone[sector][shell] - lately);
      densest = std::max({densest, lately, lone[sector][shell]});
    }
    groups[sector] = unlikely_group(1.5 * densest / neighbourhoods);
  }
  return is_clear ? std::nullopt : std::optional(groups);
}

void CloudSpeckle::remove(PointCloud& cloud) {
  sort_into_cells(cloud);
  if (const auto groups = judge_weather(cloud)) {
    const bool is_timed = cloud.times.size() == cloud.points.size();
    std::size_t kept = 0;
    for (std::size_t i = 0; i < cells_.size(); ++i) {
      const int group = (*groups)[cells_[i].bearing * kSectors / kBearings];
      if (cells_[i].range >= 0 && company_of(cells_[i], 1, group) < group) continue;
      if (is_timed) cloud.times[kept] = cloud.times[i];
      cloud.points[kept++] = cloud.points[i];
    }
    cloud.points.resize(kept);
    cloud.times.resize(is_timed ? kept : 0);
  }
  for (const Cell cell : cells_) {
    if (cell.range >= 0) count_at(cell.bearing, cell.elevation, cell.range) = 0;
  }
}

}  // namespace retrace::safety
