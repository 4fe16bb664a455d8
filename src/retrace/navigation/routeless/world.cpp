#include "retrace/navigation/routeless/world.hpp"

#include <algorithm>

namespace retrace::navigation {
namespace {

constexpr double kFarUpdateSeconds = 0.4;
constexpr double kMoverReach = 15;
constexpr double kViewSpacing = 0.2;  // m or rad
constexpr std::size_t kMostViews = 40;
/// A body that reverses and steers swings this far out of its own shadow before it can look.
constexpr double kBesideBody = 0.05;

template <typename View>
bool shows_empty(const View& sighting, Vec2 place) {
  if (sighting.rays.empty()) return false;
  const Vec2 offset = place - sighting.sensor;
  const double turns = (angle_of(offset) - sighting.first_bearing) / (2 * kPi);
  const double ray = (turns - std::floor(turns)) * 2 * kPi / sighting.bearing_step;
  return ray < static_cast<double>(sighting.rays.size()) &&
         norm(offset) < sighting.rays[static_cast<std::size_t>(ray)].far;
}

}  // namespace

GotoWorld::GotoWorld(std::vector<Disc> known, Footprint body, double near_reach, double far_reach)
    : known_(std::move(known)),
      body_(std::move(body)),
      near_reach_(near_reach),
      far_reach_(far_reach),
      near_(near_reach),
      far_(far_reach),
      tracker_(std::max(near_reach, kMoverReach)) {}

void GotoWorld::update(const Sighting& sighting, const Pose2& pose, double t,
                       std::vector<Disc> lanes) {
  place_ = pose.position;
  lanes_ = std::move(lanes);
  tracker_.update(sighting, pose, t);
  near_.update(sighting, pose, t);
  if (views_.empty() || t - far_updated_ >= kFarUpdateSeconds) {
    far_.update(sighting, pose, t);
    far_updated_ = t;
  }

  const std::vector<Disc> wakes = tracker_.wakes();
  near_.forget_within(wakes, t - MoverTracker::kWakeAge);
  far_.forget_within(wakes, t - MoverTracker::kWakeAge);
  near_.keep(tracker_.gone_under());

  std::vector<Disc> discs = lanes_;
  for (const SolidPoint& point : near_.points()) discs.push_back({point.position, 0});
  known_.for_each_near(place_, near_reach_,
                       [&](const Disc& disc, std::size_t) { discs.push_back(disc); });
  near_field_ = ObstacleField(std::move(discs));

  const Pose2 moved = between(viewpoint_, pose);
  if (views_.size() < 2 || norm(moved.position) + std::abs(moved.yaw) > kViewSpacing) {
    viewpoint_ = pose;
    views_.emplace_front();
    if (views_.size() > kMostViews) views_.pop_back();
  }
  views_.front() = {.T_robot_world = pose.inverse(),
                    .sighting = {.sensor = sighting.sensor,
                                 .rays = sighting.rays,
                                 .first_bearing = sighting.first_bearing,
                                 .bearing_step = sighting.bearing_step,
                                 .further = sighting.further}};
}

void GotoWorld::forget() {
  constexpr double kClose = 1.5;
  Sighting close;
  for (const SolidPoint& point : near_.points()) {
    if (distance(point.position, place_) > body_.radius() + kClose) continue;
    close.points.push_back(
        {.position = point.position - place_, .top = point.top, .layer = point.layer});
  }
  near_ = obstacles::ObstacleMemory(near_reach_);
  near_.update(close, {place_});
  far_ = obstacles::ObstacleMemory(far_reach_);
}

std::vector<Vec2> GotoWorld::detected() const {
  std::vector<Vec2> places;
  places.reserve(near_.points().size());
  for (const SolidPoint& point : near_.points()) places.push_back(point.position);
  return places;
}

ObstacleField GotoWorld::everything() const {
  std::vector<Disc> discs = known_.discs();
  for (const SolidPoint& point : near_.points()) discs.push_back({point.position, 0});
  // The near memory is fresher, but it has lost what the robot left behind and cannot see again.
  const ObstacleField fresh(std::vector(discs.begin() + std::ssize(known_.discs()), discs.end()));
  for (const SolidPoint& point : far_.points()) {
    constexpr double kSamePoint = 0.04;
    if (fresh.clearance(Footprint(), point.position, {1, 0}, kSamePoint) >= kSamePoint) {
      discs.push_back({point.position, 0});
    }
  }
  discs.insert(discs.end(), lanes_.begin(), lanes_.end());
  return ObstacleField(std::move(discs));
}

bool GotoWorld::has_seen(Vec2 place) const {
  return std::any_of(views_.begin(), views_.end(), [&](const View& view) {
    const Vec2 local = view.T_robot_world * place;
    return body_.distance_to(local) < kBesideBody || shows_empty(view.sighting, local) ||
           std::ranges::any_of(
               view.sighting.further,
               [&](const FreeView& other) { return shows_empty(other, local); });
  });
}

}  // namespace retrace::navigation
