#include "retrace/obstacles/mover_tracker.hpp"

#include <algorithm>
#include <span>

namespace retrace {
namespace {

/// Points nearer than this to each other, as a person's legs are, are one thing.
constexpr double kClusterGap = 0.35;
/// Only the nearest are followed, since each is compared with every other.
constexpr std::size_t kMostClusters = 100;
constexpr double kWidestMover = 3;
constexpr double kFastestMover = 4;
/// It starts to count as moving above the first speed, and stops below the second.
constexpr double kMovingSpeed = 0.25;
constexpr double kStandingSpeed = 0.15;
/// Motion is judged against the scan of the first age; the velocity is fitted over the second.
constexpr double kComparedAge = 0.5;
constexpr double kFittedAge = 1.0;
/// One that is hidden is taken to go on for this long.
constexpr double kCoastingTime = 1.0;
constexpr int kEvidenceNeeded = 2;
/// A place counts as seen empty with this much room round it, for the noise of scan and pose.
constexpr double kPlainlyEmpty = 0.12;
/// A 3D lidar meets other leaves of a bush on each sweep.
constexpr double kPlainlyEmptyOfLeaves = 0.2;

constexpr double kPresentUncertainty = 0.05;
constexpr double kUncertaintyPerSecond = 0.08;
constexpr double kMostUncertainty = 0.4;

bool is_fixed(const SolidPoint& point) {
  return point.taught || point.may_be_slope || point.is_relief || point.is_guess;
}

bool was_empty(std::span<const SolidPoint> points, const Sighting& view,
               const Pose2& T_robot_world) {
  constexpr std::size_t kMostTested = 12;
  const std::size_t stride = points.size() / kMostTested + 1;
  const double room = view.sensor_height > 0 ? kPlainlyEmptyOfLeaves : kPlainlyEmpty;
  int tested = 0;
  int empty = 0;
  for (std::size_t i = 0; i < points.size(); i += stride, ++tested) {
    SolidPoint then = points[i];
    const Vec2 point = then.position = T_robot_world * then.position;
    if (!(view.free_beyond(then, room / 2) > room)) continue;
    const auto is_beside = [&](const SolidPoint& other) {
      return dot(other.position - point, other.position - point) < square(room);
    };
    if (std::none_of(view.points.begin(), view.points.end(), is_beside)) ++empty;
  }
  return empty >= 2 && 4 * empty >= tested;
}

/// The sensor sees the near half of a disc, whose centre lies behind the points.
Disc disc_behind(std::span<const SolidPoint> points, Vec2 sensor) {
  Vec2 mean;
  for (const SolidPoint& point : points)
    mean = mean + (1.0 / static_cast<double>(points.size())) * point.position;
  const Vec2 away = unit_vector(angle_of(mean - sensor));
  double half_width = 0;
  for (const SolidPoint& point : points) {
    half_width = std::max(half_width, std::abs(cross(away, point.position - mean)));
  }
  Disc disc{mean + (kPi / 4 * half_width) * away, 0};
  for (const SolidPoint& point : points)
    disc.radius = std::max(disc.radius, distance(point.position, disc.centre));
  return disc;
}

}  // namespace

Disc Mover::after(double seconds) const {
  return {disc.centre + seconds * velocity,
          disc.radius +
              std::min(kPresentUncertainty + kUncertaintyPerSecond * seconds, kMostUncertainty)};
}

void MoverTracker::update(const Sighting& sighting, const Pose2& T_world_robot, double t) {
  if (!past_.empty() && t <= past_.back().t) return;
  Sighting view = sighting;
  std::erase_if(view.points, is_fixed);
  past_.push_back({t, T_world_robot.inverse(), std::move(view)});
  while (past_.size() > 2 && t - past_[1].t >= kComparedAge - 1e-6) past_.pop_front();

  associate(clusters_of(sighting, T_world_robot), t);
  gone_under_.clear();
  for (Target& target : targets_) {
    judge(target, t);
    note_if_under(target, t);
  }
  std::erase_if(targets_, [t](const Target& target) {
    return t - target.glimpses.back().t > (target.is_moving ? kCoastingTime : kComparedAge / 2);
  });
}

void MoverTracker::note_if_under(const Target& target, double t) {
  constexpr double kWayIn = 0.2;  // s
  const Glimpse& last = target.glimpses.back();
  if (!target.is_moving || past_.size() < 2 || last.t != past_[past_.size() - 2].t) return;
  const Past& now = past_.back();
  // What enters a laser's least range is followed beam by beam, before it gets here.
  if (now.view.sensor_height == 0) return;
  for (SolidPoint point : last.cluster.points) {
    const Vec2 place = point.position + (t - last.t + kWayIn) * target.mover.velocity;
    point.position = now.T_robot_world * place;
    if (!now.view.is_under_sensor(point)) continue;
    point.position = place;
    gone_under_.push_back(point);
  }
}

// In order of bearing, a point joins the latest cluster that ends near it.
std::vector<MoverTracker::Cluster> MoverTracker::clusters_of(const Sighting& sighting,
                                                             const Pose2& T_world_robot) const {
  constexpr std::size_t kOpenClusters = 6;
  std::vector<std::pair<double, const SolidPoint*>> by_bearing;
  for (const SolidPoint& point : sighting.points) {
    if (is_fixed(point) || dot(point.position, point.position) > square(reach_)) continue;
    by_bearing.emplace_back(angle_of(point.position - sighting.sensor), &point);
  }
  std::sort(by_bearing.begin(), by_bearing.end());

  const Vec2 heading = T_world_robot.heading();
  std::vector<Cluster> clusters;
  for (const auto& [bearing, seen] : by_bearing) {
    SolidPoint point = *seen;
    point.position = T_world_robot.position + rotate(point.position, heading);
    const auto open_end =
        clusters.rbegin() + static_cast<std::ptrdiff_t>(std::min(clusters.size(), kOpenClusters));
    const auto joined = std::find_if(clusters.rbegin(), open_end, [&](const Cluster& cluster) {
      return distance(cluster.points.back().position, point.position) < kClusterGap;
    });
    (joined != open_end ? *joined : clusters.emplace_back()).points.push_back(point);
  }
  // Bearings start again directly behind the robot.
  if (clusters.size() > 1 && distance(clusters.back().points.back().position,
                                      clusters[0].points[0].position) < kClusterGap) {
    clusters[0].points.insert(clusters[0].points.begin(), clusters.back().points.begin(),
                              clusters.back().points.end());
    clusters.pop_back();
  }

  for (Cluster& cluster : clusters)
    cluster.disc = disc_behind(cluster.points, T_world_robot * sighting.sensor);
  std::erase_if(clusters, [](const Cluster& cluster) {
    return cluster.points.size() < 2 || cluster.disc.radius > kWidestMover / 2;
  });
  const Vec2 sensor = T_world_robot * sighting.sensor;
  if (clusters.size() > kMostClusters) {
    std::ranges::stable_sort(clusters, {}, [&](const Cluster& cluster) {
      return distance(cluster.disc.centre, sensor);
    });
    clusters.resize(kMostClusters);
  }
  for (Cluster& cluster : clusters) {
    const Vec2 first = cluster.points.front().position - sensor;
    const Vec2 last = cluster.points.back().position - sensor;
    cluster.from_sensor = unrotate(lerp(first, last, 0.5), heading);
    cluster.width = std::abs(wrap_angle(angle_of(last) - angle_of(first)));
  }
  return clusters;
}

void MoverTracker::associate(std::vector<Cluster> clusters, double t) {
  struct Pairing {
    double gap = 0;
    std::size_t target = 0;
    std::size_t cluster = 0;
    auto operator<=>(const Pairing&) const = default;
  };
  std::vector<Pairing> pairings;
  for (std::size_t i = 0; i < targets_.size(); ++i) {
    const Mover& mover = targets_[i].mover;
    const double elapsed = t - targets_[i].glimpses.back().t;
    const Vec2 expected =
        mover.disc.centre + (targets_[i].is_moving ? elapsed : 0) * mover.velocity;
    const double gate = kClusterGap + (targets_[i].is_moving ? 0.5 : kFastestMover) * elapsed;
    for (std::size_t j = 0; j < clusters.size(); ++j) {
      const double gap = distance(expected, clusters[j].disc.centre);
      if (gap < gate) pairings.push_back({gap, i, j});
    }
  }
  std::sort(pairings.begin(), pairings.end());

  std::vector<bool> is_taken(clusters.size());
  for (const Pairing& pairing : pairings) {
    std::deque<Glimpse>& glimpses = targets_[pairing.target].glimpses;
    if (is_taken[pairing.cluster] || glimpses.back().t == t) continue;
    is_taken[pairing.cluster] = true;
    glimpses.push_back({t, std::move(clusters[pairing.cluster])});
    while (glimpses.size() > 3 && t - glimpses.front().t > kFittedAge + 1e-6) glimpses.pop_front();
  }
  for (std::size_t j = 0; j < clusters.size(); ++j) {
    if (is_taken[j]) continue;
    targets_.push_back({.mover = {.id = next_id_++}, .glimpses = {{t, std::move(clusters[j])}}});
  }
}

// Someone on a collision course keeps their bearing too, but is wider and comes nearer.
bool MoverTracker::travels_with_sensor(const Target& target) {
  constexpr double kWidestSeam = 0.02;  // rad
  const Vec2 now = target.glimpses.back().cluster.from_sensor;
  // Deskewing moves it about as the robot turns.
  const double same_place = 0.1 + 0.06 * norm(now);
  const auto is_like_now = [&](const Glimpse& glimpse) {
    const Cluster& then = glimpse.cluster;
    if (then.width < 3 * kWidestSeam && distance(then.from_sensor, now) < same_place) return true;
    return then.width < kWidestSeam &&
           std::abs(wrap_angle(angle_of(then.from_sensor) - angle_of(now))) < kWidestSeam / 2;
  };
  return 4 * std::ranges::count_if(target.glimpses, is_like_now) >= 3 * std::ssize(target.glimpses);
}

void MoverTracker::judge(Target& target, double t) const {
  const std::deque<Glimpse>& glimpses = target.glimpses;
  if (glimpses.back().t != t) return;

  // A straight line through the centres, by least squares.
  const auto count = static_cast<double>(glimpses.size());
  const Vec2 origin = glimpses.back().cluster.disc.centre;
  double mean_age = 0;
  Vec2 mean_offset;
  double radius = 0;
  for (const Glimpse& glimpse : glimpses) {
    mean_age += (t - glimpse.t) / count;
    mean_offset = mean_offset + (1 / count) * (glimpse.cluster.disc.centre - origin);
    radius += glimpse.cluster.disc.radius / count;
  }
  double spread = 1e-9;
  Vec2 trend;
  for (const Glimpse& glimpse : glimpses) {
    spread += square(t - glimpse.t - mean_age);
    trend = trend - (t - glimpse.t - mean_age) * (glimpse.cluster.disc.centre - origin);
  }
  Mover& mover = target.mover;
  mover.velocity = (1 / spread) * trend;
  mover.disc = {origin + mean_offset + mean_age * mover.velocity,
                std::max(radius, glimpses.back().cluster.disc.radius)};

  const double speed = norm(mover.velocity);
  const auto has_moved = [&] {
    return was_empty(glimpses.back().cluster.points, past_.front().view,
                     past_.front().T_robot_world) ||
           was_empty(glimpses.front().cluster.points, past_.back().view,
                     past_.back().T_robot_world);
  };
  const bool shows_motion = glimpses.size() >= 3 && speed > kMovingSpeed && speed < kFastestMover &&
                            !travels_with_sensor(target) && has_moved();
  target.evidence = shows_motion ? target.evidence + 1 : 0;
  if (shows_motion) target.moved_at = t;
  // The visible part of a low thing slides along as it enters the blind zone, but leaves no place
  // empty.
  const bool goes_on = speed > kStandingSpeed && t - target.moved_at < kCoastingTime;
  target.is_moving = target.evidence >= kEvidenceNeeded || (target.is_moving && goes_on);
}

std::vector<Mover> MoverTracker::movers(double t) const {
  std::vector<Mover> movers;
  for (const Target& target : targets_) {
    if (!target.is_moving) continue;
    movers.push_back(target.mover);
    movers.back().disc.centre = target.mover.after(t - target.glimpses.back().t).centre;
  }
  return movers;
}

std::vector<Disc> MoverTracker::wakes() const {
  std::vector<Disc> wakes;
  for (const Target& target : targets_) {
    if (!target.is_moving) continue;
    for (const Glimpse& glimpse : target.glimpses) {
      wakes.push_back(
          {glimpse.cluster.disc.centre, glimpse.cluster.disc.radius + kPresentUncertainty});
    }
  }
  return wakes;
}

}  // namespace retrace
