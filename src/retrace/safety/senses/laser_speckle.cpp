#include "retrace/safety/senses/laser_speckle.hpp"

#include <algorithm>
#include <numeric>

namespace retrace::safety {
namespace {

constexpr std::size_t kScansKept = 5;
/// Drops are too small to give an echo from further away, m.
constexpr double kFarthestSpeck = 10;
/// Along a beam, at the least, m.
constexpr double kSpreadOfSpecks = 3;
/// The air is clear below the first share of false echoes, and thick above the second.
constexpr double kClearAir = 5e-4;
constexpr double kThickAir = 0.04;

/// Enough that chance gives such a run, or so many sightings, about once in a million echoes.
/// `exposure` is how many specks a scan would have at the echo's place if every beam had one.
bool is_real(const ThinEcho& echo, int sightings, double share, double exposure) {
  constexpr std::array<double, kScansKept + 1> kWaysToChoose{1, 5, 10, 10, 5, 1};
  if (share < kClearAir) return echo.run > 1 || echo.is_glimpse || sightings > 0;
  if (echo.run >= (share < kThickAir ? 3 : 5)) return true;
  return sightings >= 3 && kWaysToChoose[sightings] * std::pow(share * exposure, sightings) < 1e-6;
}

/// Blades of grass come into view one by one, as drops do, but they stand together.
bool is_in_thicket(const std::vector<Vec2>& points, std::size_t index) {
  constexpr double kThicket = 0.5;
  const auto is_near = [at = points[index]](Vec2 other) {
    return dot(other - at, other - at) < square(kThicket);
  };
  return std::ranges::count_if(points, is_near) > 2;
}

}  // namespace

int LaserSpeckle::sightings_of(Vec2 point, double radius) const {
  const auto is_near = [&](Vec2 other) {
    return dot(other - point, other - point) < square(radius);
  };
  return static_cast<int>(std::ranges::count_if(
      past_, [&](const std::vector<Vec2>& scan) { return std::ranges::any_of(scan, is_near); }));
}

bool LaserSpeckle::was_on_beam(Vec2 point, double half_width) const {
  const Vec2 along = unit_vector(angle_of(point - mount_.pose.position));
  const auto is_on_it = [&](Vec2 other) {
    const Vec2 offset = unrotate(other - mount_.pose.position, along);
    return offset.x > 0 && std::abs(offset.y) < half_width;
  };
  return std::ranges::any_of(
      past_, [&](const std::vector<Vec2>& scan) { return std::ranges::any_of(scan, is_on_it); });
}

// A shower is believed at once, and its end only slowly.
LaserSpeckle::Shares LaserSpeckle::judge_weather(const Shares& specks, std::size_t beams) {
  constexpr double kFollowing = 0.03;
  constexpr double kNoChance = 3;
  const auto follow = [](double& share, double count, double of) {
    share += kFollowing * (count / of - share);
    return std::max(share, count >= kNoChance ? count / of : 0);
  };
  const auto all = static_cast<double>(beams);
  const double everywhere = follow(share_, std::accumulate(specks.begin(), specks.end(), 0.0), all);
  if (everywhere > kClearAir) share_ = std::max(share_, everywhere / 3);
  Shares shares{};
  for (int i = 0; i < kSectors; ++i) {
    // In a crowd few specks are lone, so a sector's count says too little.
    const double here = 2 * follow(sector_shares_[i], specks[i], all / kSectors);
    for (const int beside : {i + kSectors - 1, i, i + 1}) {
      double& share = shares[beside % kSectors];
      share = std::max({share, everywhere, here > kThickAir ? here : 0});
    }
  }
  return shares;
}

void LaserSpeckle::remove(LaserScan& scan, const std::vector<ThinEcho>& thin, const Pose2& moved) {
  // In clear air, a false echo further off than this does less harm than a missing one, m.
  constexpr double kCloseSpeck = 6;
  constexpr double kWallWidth = 0.02;
  constexpr double kCoarsestStep = 0.02;
  const double step = std::abs(scan.angle_increment);
  // To a coarser laser even a leg is one echo.
  if (step > kCoarsestStep || step == 0) return;
  const Vec2 heading = moved.heading();
  for (std::vector<Vec2>& points : past_) {
    for (Vec2& point : points) point = unrotate(point - moved.position, heading);
  }

  struct Suspect {
    ThinEcho echo;
    int sightings = 0;
    double exposure = 0;
  };
  const auto sector_of = [&](const ThinEcho& echo) {
    return echo.beam * kSectors / scan.ranges.size();
  };
  std::vector<Suspect> suspects;
  std::vector<Vec2> points;
  Shares specks{};
  for (const ThinEcho& echo : thin) {
    const double range = scan.ranges[echo.beam];
    if (range > kFarthestSpeck) continue;
    points.push_back(mount_.point_at(mount_.bearing_of(scan, echo.beam), range));
    // The wheels may be a tenth out along the way, and more in a turn.
    const double radius = std::min(
        0.05 + range * step + 0.2 * norm(moved.position) + 0.4 * range * std::abs(moved.yaw), 0.25);
    suspects.push_back({echo, sightings_of(points.back(), radius),
                        square(2 * radius) / (range * step * kSpreadOfSpecks)});
  }
  for (std::size_t i = 0; i < suspects.size(); ++i) {
    const ThinEcho& echo = suspects[i].echo;
    if (echo.is_lone && suspects[i].sightings == 0 && !is_in_thicket(points, i))
      ++specks[sector_of(echo)];
  }

  // In the first scan everything is new, which says nothing of the weather.
  const Shares shares = past_.empty() ? Shares{} : judge_weather(specks, scan.ranges.size());
  for (const auto& [echo, sightings, exposure] : suspects) {
    const double share = shares[sector_of(echo)];
    if (is_real(echo, sightings, share, exposure)) continue;
    float& range = scan.ranges[echo.beam];
    const Vec2 point = mount_.point_at(mount_.bearing_of(scan, echo.beam), range);
    if (share >= kClearAir ||
        (range < (echo.is_lone ? kCloseSpeck : kCloseSpeck / 2) && !was_on_beam(point, kWallWidth)))
      range = NAN;
  }
  past_.push_back(std::move(points));
  if (past_.size() > kScansKept) past_.pop_front();
}

}  // namespace retrace::safety
