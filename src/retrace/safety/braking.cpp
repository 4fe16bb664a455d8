#include "retrace/safety/braking.hpp"

#include <algorithm>
#include <utility>
#include <vector>

namespace retrace {
namespace {

constexpr double kLongestTick = 0.05;  // s
constexpr double kLongestMove = 0.04;  // m
constexpr double kAtRest = 0.005;      // m/s

/// What the actuators aim for from now on, each until a time; after the last, for rest.
std::vector<std::pair<double, Momentum>> schedule_of(Momentum now, Momentum asked, double hold,
                                                     const Lateness& lateness) {
  std::vector<std::pair<double, Momentum>> schedule;
  for (const auto& [age, earlier] : lateness.orders) {
    schedule.emplace_back(lateness.delay - age, std::exchange(now, earlier));
  }
  schedule.emplace_back(lateness.delay, now);
  schedule.emplace_back(lateness.delay + hold, asked);
  return schedule;
}

/// The poses from now until the robot is at rest, in its present frame.
std::vector<Pose2> stopping_sweep(const Robot& robot, Momentum now, const Command& command,
                                  double hold, const Lateness& lateness) {
  const double radius = robot.footprint.radius();
  const double turn_change = robot.is_car() ? robot.limits.steer_rate : robot.limits.turn_accel;
  const auto schedule = schedule_of(
      now, {command.speed, robot.is_car() ? command.steer : command.turn_rate}, hold, lateness);
  auto order = schedule.begin();
  std::vector<Pose2> sweep;
  Pose2 pose;
  for (double t = 0;;) {
    while (order != schedule.end() && t >= order->first) ++order;
    const bool is_braking = order == schedule.end();
    const Momentum asked = is_braking ? Momentum{} : order->second;
    const auto yaw_rate = [&] {
      return robot.is_car() ? now.speed * std::tan(now.turn) / robot.wheelbase : now.turn;
    };
    const double pace = std::abs(now.speed) + radius * std::abs(yaw_rate());
    if (is_braking && pace < kAtRest) return sweep;

    double dt = std::clamp(kLongestMove / std::max(pace, kAtRest), 1e-3, kLongestTick);
    if (!is_braking) dt = std::min(dt, order->first - t + 1e-9);
    const double share = lateness.lag > 0 ? 1 - std::exp(-dt / lateness.lag) : 1;
    const auto follow = [&](double& value, double target, double most_rate) {
      value += std::clamp(share * (target - value), -most_rate * dt, most_rate * dt);
    };
    // Moving at the faster end of each tick errs on the long side.
    const double speed_before = now.speed;
    follow(now.speed, asked.speed, robot.limits.accel);
    follow(now.turn, asked.turn, turn_change);
    const double speed = std::abs(speed_before) > std::abs(now.speed) ? speed_before : now.speed;
    pose = pose * arc(speed * dt, yaw_rate() * dt);
    sweep.push_back(pose);
    t += dt;
  }
}

}  // namespace

bool can_brake_before(std::span<const Vec2> points, const Robot& robot, Momentum momentum,
                      const Command& command, double hold, double gap) {
  return can_brake_before(points, robot, momentum, command, hold, gap,
                          {robot.delay.value_or(0), robot.lag});
}

bool can_brake_before(std::span<const Vec2> points, const Robot& robot, Momentum momentum,
                      const Command& command, double hold, double gap, const Lateness& lateness) {
  const Footprint& body = robot.footprint;
  const std::vector<Pose2> sweep = stopping_sweep(robot, momentum, command, hold, lateness);
  std::vector<Vec2> headings;
  double reach = 0;
  for (const Pose2& pose : sweep) {
    headings.push_back(pose.heading());
    reach = std::max(reach, norm(pose.position) + body.radius() + gap);
  }
  for (const Vec2 point : points) {
    if (dot(point, point) > square(reach)) continue;
    const double least = std::min(gap, body.distance_to(point) - 0.002);
    for (std::size_t i = 0; i < sweep.size(); ++i) {
      if (body.distance_to(unrotate(point - sweep[i].position, headings[i])) < least) return false;
    }
  }
  return true;
}

}  // namespace retrace
