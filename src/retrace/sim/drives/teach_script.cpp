#include "retrace/sim/drives/teach_script.hpp"

#include <algorithm>

namespace retrace::sim {
namespace {

/// A stretch that is driven from rest to rest. `times` are when a robot that needed no time to
/// speed up would reach each pose.
struct ScriptLeg {
  int direction = 0;  ///< 1 forwards, -1 backwards, 0 on the spot
  std::vector<Pose2> poses;
  std::vector<double> times{0};
};

std::vector<ScriptLeg> script_legs(const Scenario& scenario) {
  const Limits& limits = scenario.robot.limits;
  const double cruise = scenario.cruising_speed();
  const double reverse = limits.reverse_speed > 0 ? std::min(cruise, limits.reverse_speed) : cruise;
  std::vector<ScriptLeg> legs;
  Pose2 from = scenario.route.front().pose;
  for (const Waypoint& waypoint : scenario.route) {
    const Pose2 step = between(from, waypoint.pose);
    const double length = norm(step.position);
    if (length < 1e-3 && std::abs(step.yaw) < 1e-3) continue;
    const int direction = length < 1e-3 ? 0 : static_cast<int>(std::copysign(1, step.position.x));
    if (legs.empty() || legs.back().direction != direction) legs.push_back({direction, {from}});
    ScriptLeg& leg = legs.back();
    leg.poses.push_back(waypoint.pose);
    leg.times.push_back(leg.times.back() + std::max(length / (direction < 0 ? reverse : cruise),
                                                    std::abs(step.yaw) / (limits.turn_rate / 2)));
    from = waypoint.pose;
  }
  return legs;
}

}  // namespace

std::vector<Pose2> teach_script(const Scenario& scenario) {
  // The pace is a share of the full speed, and changes at half the robot's acceleration.
  const double pace_rate = scenario.robot.limits.accel / 2 / scenario.cruising_speed();
  std::vector<Pose2> script{scenario.route.front().pose};
  for (const ScriptLeg& leg : script_legs(scenario)) {
    double pace = 0;
    double time = 0;
    std::size_t next = 1;
    while (time < leg.times.back()) {
      pace = std::min({1.0, pace + pace_rate * scenario.period,
                       std::sqrt(2 * pace_rate * (leg.times.back() - time))});
      time = std::min(time + pace * scenario.period, leg.times.back());
      while (leg.times[next] < time) ++next;
      const double share = (time - leg.times[next - 1]) / (leg.times[next] - leg.times[next - 1]);
      script.push_back(lerp(leg.poses[next - 1], leg.poses[next], share));
    }
    script.push_back(leg.poses.back());
  }
  return script;
}

}  // namespace retrace::sim
