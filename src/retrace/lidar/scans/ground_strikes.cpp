#include "retrace/lidar/scans/ground_strikes.hpp"

#include <algorithm>
#include <limits>
#include <utility>

#include "retrace/lidar/scans/runs.hpp"

namespace retrace::lidar {
namespace {

constexpr double kShortestStrike = 3;
constexpr int kScansInDoubt = 20;
/// A strike moves by no more than this from scan to scan and is still known again, m.
constexpr double kSameStrike = 1.5;
/// The ground rises into the beams before it meets them, and may hide something low.
constexpr float kFreeShare = 0.7F;

/// Calls `visit(first, end)` for each few metres of the long, smooth runs that are far away. A
/// strike may run into a real wall, so they are judged apart.
template <typename Visit>
void for_each_far_piece(const Returns& returns, float nearest, const Visit& visit) {
  for (const ReturnRun& run : smooth_runs(returns.points, kShortestStrike)) {
    const auto pieces = static_cast<std::size_t>(run.length / kShortestStrike);
    for (std::size_t piece = 0; piece < pieces; ++piece) {
      const std::size_t first = run.first + (run.end - run.first) * piece / pieces;
      const std::size_t end = run.first + (run.end - run.first) * (piece + 1) / pieces;
      const auto is_far = [nearest](Point3f point) { return norm(point) >= nearest; };
      const std::span points = std::span(returns.points).subspan(first, end - first);
      if (points.size() >= 4 && std::ranges::all_of(points, is_far)) visit(first, end);
    }
  }
}

void keep_points(Returns& returns, const std::vector<bool>& is_kept) {
  std::size_t kept = 0;
  for (std::size_t i = 0; i < is_kept.size(); ++i) {
    if (!is_kept[i]) continue;
    if (!returns.times.empty()) returns.times[kept] = returns.times[i];
    returns.points[kept++] = returns.points[i];
  }
  returns.points.resize(kept);
  if (!returns.times.empty()) returns.times.resize(kept);
}

}  // namespace

GroundStrikes::GroundStrikes(const Robot& robot) {
  constexpr double kLeastRange = 5;
  constexpr double kSteepestTilt = 0.08;
  const double height = robot.T_robot_sensor.position.z;
  const double speed = robot.limits.speed;
  const double stopping = robot.footprint.radius() + speed * robot.reaction_time() +
                          square(speed) / (2 * robot.limits.accel);
  nearest_ =
      height > 0
          ? static_cast<float>(std::max({kLeastRange, height / kSteepestTilt, 1.5 * stopping}))
          : std::numeric_limits<float>::infinity();
}

std::pair<double, int> GroundStrikes::compare(Vec2 point) const {
  const auto bearing = static_cast<float>(angle_of(point - last_sensor_));
  const auto after = std::ranges::upper_bound(last_, bearing, {}, &Echo::bearing);
  if (after == last_.begin() || after == last_.end()) return {0, 0};
  const Echo& a = *(after - 1);
  const Echo& b = *after;
  const double gap =
      distance(point, lerp(a.position, b.position, nearest_share(point, a.position, b.position)));
  // What was hidden, or out of view, cannot be said to have moved.
  constexpr float kUnwatched = 0.1F;
  if (b.bearing - a.bearing > kUnwatched || norm(a.position) < norm(point) / 2) return {0, 0};
  return {gap, gap < kSameStrike ? std::max(a.doubt, b.doubt) : 0};
}

bool GroundStrikes::remove(Returns& returns, const Pose2& pose) {
  if (!returns.planar || std::isinf(nearest_)) return false;
  const Pose2 T_last_now = between(std::exchange(last_pose_, pose), pose);
  std::vector<int> doubts(returns.points.size());
  for_each_far_piece(returns, nearest_, [&](std::size_t first, std::size_t end) {
    std::size_t shifted = 0;
    std::size_t doubted = 0;
    int doubt = 0;
    for (std::size_t i = first; i < end; ++i) {
      const auto [gap, before] = compare(T_last_now * from_above(returns.points[i]));
      shifted += gap > 0.06 + 0.004 * norm(returns.points[i]) ? 1 : 0;
      doubted += before > 0 ? 1 : 0;
      doubt = std::max(doubt, before - 1);
    }
    if (2 * doubted <= end - first) doubt = 0;
    if (3 * shifted > 2 * (end - first)) doubt = kScansInDoubt;
    std::ranges::fill(std::span(doubts).subspan(first, end - first), doubt);
  });

  last_sensor_ = from_above(returns.sensor);
  last_.clear();
  const auto note = [this](Point3f end, int doubt) {
    last_.push_back(
        {static_cast<float>(angle_of(from_above(end) - last_sensor_)), from_above(end), doubt});
  };
  for (const Point3f& end : returns.free_ends) note(end, 0);
  std::vector<bool> is_solid(doubts.size());
  for (std::size_t i = 0; i < doubts.size(); ++i) {
    note(returns.points[i], doubts[i]);
    is_solid[i] = doubts[i] == 0;
    if (doubts[i] > 0)
      returns.free_ends.push_back(returns.sensor +
                                  kFreeShare * (returns.points[i] - returns.sensor));
  }
  std::ranges::sort(last_, {}, &Echo::bearing);
  keep_points(returns, is_solid);
  return returns.points.size() < doubts.size();
}

Returns without_walls_across(const Returns& returns, float within) {
  std::vector<bool> is_kept(returns.points.size(), true);
  for_each_far_piece(returns, 0, [&](std::size_t first, std::size_t end) {
    const Point3f span = returns.points[end - 1] - returns.points[first];
    if (std::abs(span.y) < std::abs(span.x) || std::abs(returns.points[first].x) > within) return;
    for (std::size_t i = first; i < end; ++i) is_kept[i] = false;
  });
  Returns fewer = returns;
  keep_points(fewer, is_kept);
  return fewer;
}

Returns without_long_far_runs(const Returns& returns, float nearest) {
  constexpr std::size_t kKeptOfPiece = 3;
  std::vector<bool> is_kept(returns.points.size(), true);
  for_each_far_piece(returns, nearest, [&](std::size_t first, std::size_t end) {
    const std::size_t stride = (end - first + kKeptOfPiece - 1) / kKeptOfPiece;
    for (std::size_t i = first; i < end; ++i) is_kept[i] = (i - first) % stride == stride / 2;
  });
  Returns fewer = returns;
  keep_points(fewer, is_kept);
  return fewer;
}

}  // namespace retrace::lidar
