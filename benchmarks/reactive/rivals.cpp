#include "reactive/rivals.hpp"

#include <fmt/core.h>

#include <set>

#include "retrace/reactive/cost_to_go.hpp"

namespace retrace::bench {
namespace {

/// In the robot's frame.
struct Situation {
  std::vector<Disc> points;
  Vec2 aim;
  Velocity velocity;
};

Command command_for(const Robot& robot, double speed, double turn) {
  if (!robot.is_car()) return {.speed = speed, .turn_rate = turn, .state = DriveState::driving};
  return {.speed = speed,
          .turn_rate = speed * std::tan(turn) / robot.wheelbase,
          .steer = turn,
          .state = DriveState::driving};
}

/// The speed from which the robot can still stop within `room`.
double speed_for(const Robot& robot, double room) {
  const double late = robot.limits.accel * robot.reaction_time();
  return std::sqrt(square(late) + 2 * robot.limits.accel * std::max(room, 0.0)) - late;
}

/// Fox, Burgard and Thrun, 1997, with the body's true outline and their weights.
Command dynamic_window(const Rival& rival, const Robot& robot, const Situation& now,
                       const Command& last) {
  constexpr double kInterval = 0.25;
  constexpr double kStride = 0.05;
  const ObstacleField field(now.points);
  const Limits& limits = robot.limits;
  const double margin =
      std::min(rival.margin, field.clearance(robot.footprint, {}, rival.margin) - 1e-3);
  const double most_turn = robot.is_car() ? limits.steer : limits.turn_rate;
  const double turn_change = kInterval * (robot.is_car() ? limits.steer_rate : limits.turn_accel);
  const double turn_now = robot.is_car() ? last.steer : now.velocity.turn_rate;
  const auto sample = [](double centre, double change, double least, double most, double share) {
    return std::lerp(std::max(centre - change, least), std::min(centre + change, most), share);
  };
  Command best = command_for(robot, 0, 0);
  double best_score = -1;
  for (int i = 0; i <= 6; ++i) {
    for (int j = 0; j <= 30; ++j) {
      const Command tried = command_for(
          robot, sample(now.velocity.speed, kInterval * limits.accel, 0, limits.speed, i / 6.0),
          sample(turn_now, turn_change, -most_turn, most_turn, j / 30.0));
      const auto after = [&](double t) { return arc(t * tried.speed, t * tried.turn_rate); };
      const double tick =
          kStride /
          std::max(tried.speed + robot.footprint.radius() * std::abs(tried.turn_rate), 0.1);
      double free_time = 0;
      while (free_time * tried.speed < rival.reach &&
             free_time * std::abs(tried.turn_rate) < kPi / 2 && free_time < 10 &&
             field.clearance(robot.footprint, after(free_time + tick), margin) >= margin) {
        free_time += tick;
      }
      const double room = free_time * tried.speed;
      if (tried.speed > speed_for(robot, room) || free_time < kInterval) continue;
      const Vec2 aim = after(kInterval).inverse() * now.aim;
      const double score = 2 * (1 - std::abs(angle_of(aim)) / kPi) + 0.2 * room / rival.reach +
                           0.2 * tried.speed / limits.speed;
      if (score > best_score) best = tried;
      best_score = std::max(best_score, score);
    }
  }
  return best;
}

/// Ulrich and Borenstein, 1998, on each scan: the free direction that costs least.
Command vector_field(const Rival& rival, const Robot& robot, const Situation& now,
                     double& last_direction) {
  constexpr int kSectors = 135;
  constexpr double kSector = kPi / 90;
  const double radius = robot.footprint.high().y + rival.margin;
  const auto direction_of = [](int sector) { return (sector - kSectors / 2.0 + 0.5) * kSector; };
  const double reach = std::min(rival.reach, norm(now.aim));
  const double turn_radius =
      robot.is_car() ? robot.least_turn_radius() : now.velocity.speed / robot.limits.turn_rate;
  std::array<bool, kSectors> is_blocked{};
  // Braking for a wide margin would strand a car that has come inside it.
  const double gap = std::min(rival.margin, 0.08);
  double room = 1e9;
  for (const Disc& point : now.points) {
    const Vec2 at = point.centre;
    if (at.x > 0 && std::abs(at.y) < robot.footprint.high().y + gap)
      room = std::min(room, at.x - robot.footprint.high().x - gap);
    if (norm(at) > reach) continue;
    const double bearing = angle_of(at);
    const double enlarged = std::asin(std::min(radius / norm(at), 1.0));
    // What stands in a turning circle masks all beyond it on that side.
    const bool masks = at.x > 0 &&
                       distance(at, {0, std::copysign(turn_radius, at.y)}) < turn_radius + radius &&
                       std::abs(at.y) > radius;
    for (int sector = 0; sector < kSectors; ++sector) {
      const double off = direction_of(sector) - bearing;
      is_blocked[sector] |= std::abs(off) < enlarged || (masks && off * bearing > 0);
    }
  }
  const double wanted = angle_of(now.aim);
  double direction = wanted;
  double least = 1e9;
  for (int sector = 0; sector < kSectors; ++sector) {
    const double tried = direction_of(sector);
    const double cost =
        5 * std::abs(tried - wanted) + 2 * std::abs(tried) + 2 * std::abs(tried - last_direction);
    if (is_blocked[sector] || cost >= least) continue;
    least = cost;
    direction = tried;
  }
  last_direction = direction;
  const double speed =
      std::min(robot.limits.speed * std::max(1 - square(direction), robot.is_car() ? 0.3 : 0.0),
               speed_for(robot, room));
  const double most_turn = robot.is_car() ? robot.limits.steer : robot.limits.turn_rate;
  return command_for(robot, speed,
                     std::clamp((robot.is_car() ? 0.8 : 3) * direction, -most_turn, most_turn));
}

class RivalDriver {
 public:
  RivalDriver(const Rival& rival, Robot robot, std::optional<Vec2> goal)
      : rival_(rival), robot_(std::move(robot)), goal_(goal) {}

  Command operator()(const Observation& observation) {
    if (!observation.scan) return last_;
    const LaserScan& scan = *observation.scan;
    Situation now{.velocity = observation.velocity.value_or(Velocity{})};
    for (std::size_t beam = 0; beam < scan.ranges.size(); ++beam) {
      if (!(scan.ranges[beam] > 0)) continue;
      const double bearing = scan.angle_min + static_cast<double>(beam) * scan.angle_increment;
      const Vec2 end = robot_.T_robot_sensor.planar() *
                       (std::min<double>(scan.ranges[beam], scan.range_max) * unit_vector(bearing));
      if (scan.ranges[beam] < kSight) now.points.push_back({end, 0});
      if (end.x > 0 && norm(end) > norm(now.aim)) now.aim = end;
    }
    if (goal_ && observation.pose)
      now.aim = aim_along_way(*goal_, *observation.pose, now.points, observation.t);
    last_ = rival_.method == Rival::Method::dwa
                ? dynamic_window(rival_, robot_, now, last_)
                : vector_field(rival_, robot_, now, last_direction_);
    return last_;
  }

 private:
  static constexpr double kSight = 6;

  Vec2 aim_along_way(Vec2 goal, const Pose2& pose, const std::vector<Disc>& points, double t) {
    constexpr double kCell = 0.05;
    for (const Disc& point : points) {
      const Vec2 at = pose * point.centre;
      if (cells_.emplace(std::lround(at.x / kCell), std::lround(at.y / kCell)).second)
        seen_.push_back({at, 0});
    }
    if (t >= next_plan_) {
      next_plan_ = t + 0.2;
      const ObstacleField field(seen_);
      const double radius = robot_.footprint.high().y + rival_.margin;
      const std::vector<Vec2> way =
          reactive::CostToGo(field, {.start = pose.position, .goal = goal, .radius = radius})
              .way_from(pose.position, rival_.look_ahead);
      aim_ = way.empty() ? goal : way.back();
    }
    return pose.inverse() * aim_;
  }

  Rival rival_;
  Robot robot_;
  std::optional<Vec2> goal_;
  Command last_;
  double last_direction_ = 0;
  std::set<std::pair<std::int64_t, std::int64_t>> cells_;
  std::vector<Disc> seen_;
  double next_plan_ = 0;
  Vec2 aim_;
};

}  // namespace

std::string Rival::name() const {
  return fmt::format("{}, margin {} m, reach {} m{}", method == Method::dwa ? "DWA" : "VFH+",
                     margin, reach,
                     look_ahead > 0 ? fmt::format(", aiming {} m on", look_ahead) : "");
}

Driver Rival::driver(const Robot& robot, std::optional<Vec2> goal) const {
  return RivalDriver(*this, robot, goal);
}

}  // namespace retrace::bench
