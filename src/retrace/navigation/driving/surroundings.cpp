#include "retrace/navigation/driving/surroundings.hpp"

#include <limits>

namespace retrace::navigation {
namespace {

/// The robot may back up, and stay near what it has passed.
constexpr double kReachBehind = 5;
/// For the noise of scans, localization and tracking together.
constexpr double kTaughtGapSlack = 0.06;
/// The teach has proved no gap that only a larger body makes small, so that keeps at least this.
constexpr double kUnprovedGap = 2 * kTaughtGapSlack;

struct Box {
  Vec2 low;
  Vec2 high;

  void include(Vec2 centre, double reach) {
    low = {std::min(low.x, centre.x - reach), std::min(low.y, centre.y - reach)};
    high = {std::max(high.x, centre.x + reach), std::max(high.y, centre.y + reach)};
  }
  bool contains(Vec2 point) const {
    return point.x >= low.x && point.x <= high.x && point.y >= low.y && point.y <= high.y;
  }
};

}  // namespace

Surroundings::Surroundings(Footprint body, double margin, double reach)
    : body_(std::move(body)), margin_(margin), reach_(reach), memory_(reach), tracker_(reach) {}

void Surroundings::observe(const Sighting& sighting, const Pose2& pose, double t) {
  tracker_.update(sighting, pose, t);
  memory_.update(sighting, pose, t);
  memory_.forget_within(tracker_.wakes(), t - MoverTracker::kWakeAge);
  memory_.keep(tracker_.gone_under());
  in_view_.reset();
  if (!sighting.is_fallible) return;
  std::vector<Vec2>& seen = in_view_.emplace();
  for (const SolidPoint& point : sighting.points) {
    if (!point.taught) seen.push_back(pose * point.position);
  }
}

void Surroundings::arrange(const Pose2& pose, const Route& route, double progress,
                           const std::vector<Disc>& more, Allowance allowance) {
  const Path line = slice(route.points(), progress - kReachBehind, progress + reach_);
  const double beside = body_.radius() + margin_ + 0.5;
  Box relevant{pose.position, pose.position};
  relevant.include(pose.position, kReachBehind);
  for (const PathPoint& point : line) {
    relevant.include(point.pose.position,
                     std::max(point.corridor.left, point.corridor.right) + beside);
  }

  std::vector<Disc> discs;
  std::vector<Disc> slopes;
  changes_.clear();
  for (const SolidPoint& point : memory_.points()) {
    if (!relevant.contains(point.position)) continue;
    if (point.taught) {
      discs.push_back({point.position, 0});
    } else if (point.may_be_slope && allowance.for_slopes) {
      slopes.push_back({point.position, 0});
    } else {
      changes_.push_back(point.position);
    }
  }
  discs = with_taught_gaps(std::move(discs), line, allowance.teacher);
  const auto field_with = [&](std::vector<Disc> all, double radius) {
    for (const Vec2 change : changes_) all.push_back({change, radius});
    all.insert(all.end(), more.begin(), more.end());
    return ObstacleField(std::move(all));
  };
  slopes_ = ObstacleField(std::move(slopes));
  widened_.reset();
  if (allowance.berth > 0 && !changes_.empty()) widened_ = field_with(discs, allowance.berth);
  field_ = field_with(std::move(discs), 0);
}

std::vector<Disc> Surroundings::with_taught_gaps(std::vector<Disc> taught, const Path& line,
                                                 const Footprint* teacher) const {
  const ObstacleField field(taught);
  const double reach = body_.radius() + margin_ + kTaughtGapSlack;
  for (const PathPoint& point : line) {
    if (field.lower_bound(point.pose.position) > reach) continue;
    const Vec2 heading = point.pose.heading();
    field.for_each_near(point.pose.position, reach, [&](const Disc& disc, std::size_t i) {
      const Vec2 seen = unrotate(disc.centre - point.pose.position, heading);
      double gap = body_.distance_to(seen);
      if (teacher != nullptr)
        gap = std::max(gap, std::min(teacher->distance_to(seen), kUnprovedGap));
      taught[i].radius = std::min(taught[i].radius, gap - kTaughtGapSlack - margin_);
    });
  }
  return taught;
}

double Surroundings::distance_to_changes(const Pose2& pose) const {
  const Vec2 heading = pose.heading();
  double least = std::numeric_limits<double>::max();
  for (const Vec2 change : changes_) {
    least = std::min(least, body_.distance_to(unrotate(change - pose.position, heading)));
  }
  return least;
}

}  // namespace retrace::navigation
