#include "retrace/safety/senses/lanes.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace retrace::safety {
namespace {

using View = Coverage::View;

constexpr double kUnlimited = std::numeric_limits<double>::infinity();

struct Witness {
  View view = View::outside;
  const Ranger* ranger = nullptr;

  bool is_hidden() const { return view == View::lost || view == View::blank; }
};

Witness witness_of(std::span<const Ranger> rangers, Vec2 place) {
  Witness witness;
  for (const Ranger& ranger : rangers) {
    // One that has never spoken has no field of view to be excused by.
    const View own = ranger.coverage().view_of(place);
    const View view = own == View::blank && !ranger.has_spoken() ? View::lost : own;
    if (view > witness.view) witness = {view, &ranger};
  }
  return witness;
}

std::string blame(const Ranger& ranger, std::string_view way) {
  const std::string cause = ranger.health().reason;
  return fmt::format("{} does not see {}{}{}", ranger.name(), way, cause.empty() ? "" : ": ",
                     cause);
}

/// How far the ground is seen that the body would cover in a straight line.
struct Lane {
  double seen = kUnlimited;
  const Ranger* at_fault = nullptr;  ///< For that distance
  bool has_unseen_strip = false;
};

// A blind zone at the robot's feet does not count where its strip is seen further on: whatever is
// in it was seen to enter.
Lane look_along(std::span<const Ranger> rangers, const Footprint& body, double direction,
                double farthest) {
  constexpr double kStripWidth = 0.04;
  const double edge = direction > 0 ? body.high().x : body.low().x;
  const double width = body.high().y - body.low().y;
  const int strips = std::clamp(static_cast<int>(std::ceil(width / kStripWidth)), 1, 60);
  Lane lane;
  for (int strip = 0; strip < strips; ++strip) {
    const double y = body.low().y + width * (strip + 0.5) / strips;
    std::optional<double> seen;
    Witness witness;
    double ahead = 0.05;
    while (ahead < farthest) {
      witness = witness_of(rangers, {edge + direction * ahead, y});
      if (witness.is_hidden()) break;
      if (witness.view == View::seen) seen = ahead;
      ahead = 0.08 + 1.2 * ahead;
    }
    if (witness.view == View::seen) continue;
    if (!seen && !witness.is_hidden()) {
      lane.has_unseen_strip = true;
    } else if (seen.value_or(0) < lane.seen ||
               (witness.is_hidden() && seen.value_or(0) == lane.seen)) {
      lane.seen = seen.value_or(0);
      lane.at_fault = witness.is_hidden() ? witness.ranger : nullptr;
    }
  }
  return lane;
}

Sight::Limit limit_along(std::span<const Ranger> rangers, const Robot& robot, double direction,
                         double reaction, double crawl_speed) {
  constexpr double kLeastSpeed = 0.1;
  constexpr double kLeastSight = 0.2;
  constexpr double kLeastLook = 3;
  const double accel = robot.limits.accel;
  const double top = direction > 0 ? robot.limits.speed : robot.limits.reverse_speed;
  const double needed = top * reaction + square(top) / (2 * accel);
  const Lane lane =
      look_along(rangers, robot.footprint, direction, std::max(1.3 * needed + 0.1, kLeastLook));
  const std::string_view way = direction > 0 ? "the way ahead" : "the way behind";

  Sight::Limit limit;
  if (lane.seen < needed || lane.seen == 0) {
    const double speed =
        std::sqrt(square(accel * reaction) + 2 * accel * lane.seen) - accel * reaction;
    // A robot that sees no further than this has lost its sight, and creeping on would hide that.
    limit.speed = speed < kLeastSpeed || lane.seen < kLeastSight ? 0 : speed;
    limit.reason = lane.at_fault != nullptr
                       ? blame(*lane.at_fault, way)
                       : fmt::format("{} is seen for only {:.1f} m", way, lane.seen);
  }
  if (lane.has_unseen_strip && crawl_speed < limit.speed) {
    limit = {crawl_speed, fmt::format("no sensor sees {}{}", way,
                                      crawl_speed > 0 ? "" : ", and safety.crawl_speed is 0")};
  }
  return limit;
}

/// The nose must not swing to where a sensor has gone blind. The tail swings unwatched.
Sight::Limit limit_of_turn(std::span<const Ranger> rangers, const Footprint& body, double side) {
  constexpr int kLooks = 12;
  for (int look = 0; look < kLooks; ++look) {
    const Vec2 place = (body.radius() + 0.1) * unit_vector(side * kPi / 2 * look / kLooks);
    if (const Witness witness = witness_of(rangers, place); witness.is_hidden()) {
      return {0, blame(*witness.ranger, side > 0 ? "the way to the left" : "the way to the right")};
    }
  }
  return {};
}

}  // namespace

Sight sight_of(std::span<const Ranger> rangers, const Robot& robot, double reaction,
               double crawl_speed) {
  return {.forward = limit_along(rangers, robot, 1, reaction, crawl_speed),
          .backward = limit_along(rangers, robot, -1, reaction, crawl_speed),
          .left = limit_of_turn(rangers, robot.footprint, 1),
          .right = limit_of_turn(rangers, robot.footprint, -1)};
}

}  // namespace retrace::safety
