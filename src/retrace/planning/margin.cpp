#include "retrace/planning/margin.hpp"

namespace retrace {
namespace {

/// A plan's first edge never has quite the robot's heading, so it gets this much room at first.
constexpr double kStartSlack = 0.04;
constexpr double kStartSlackLength = 0.5;
constexpr double kRegainPerMetre = 0.1;
constexpr double kLookFurther = 0.3;

}  // namespace

Margin::Margin(double margin, const Footprint& body, const ObstacleField& obstacles,
               const Pose2& pose, double p)
    : least_(body.is_point() ? 0 : check_spacing(0) / 2),
      full_(std::max(margin, least_)),
      start_clearance_(obstacles.clearance(body, pose, full_ + kStartSlack)),
      start_(p),
      body_length_(body.high().x - body.low().x) {}

double Margin::at(double p) const {
  const double driven = p - start_;
  const double allowed = start_clearance_ -
                         kStartSlack * std::max(1 - driven / kStartSlackLength, 0.0) +
                         kRegainPerMetre * std::max(driven - body_length_, 0.0);
  return std::clamp(allowed, least_, full_);
}

std::optional<double> first_contact(std::span<const PathPoint> path, const Footprint& body,
                                    const ObstacleField& obstacles, const Margin& margin,
                                    double tolerance) {
  const double spacing = check_spacing(margin.full());
  double spare = 0;  // How far the body can move before it needs another look
  for (std::size_t i = 1; i < path.size(); ++i) {
    const Pose2& a = path[i - 1].pose;
    const Pose2& b = path[i].pose;
    const double moved = distance(a.position, b.position) + body.radius() * std::abs(b.yaw - a.yaw);
    spare -= moved;
    if (spare > 0) continue;

    const double full = margin.at(path[i - 1].p);
    const double required = std::max(full - tolerance, full * 0.8);
    if (body.is_point()) {
      if (obstacles.clearance(a.position, b.position, full + 1e-6) < required) return path[i - 1].p;
      spare = obstacles.lower_bound(b.position) - margin.full();
      continue;
    }
    const int looks = static_cast<int>(moved / spacing) + 1;
    for (int look = 1; look <= looks; ++look) {
      const Pose2 pose = lerp(path[i - 1], path[i], static_cast<double>(look) / looks).pose;
      const double clearance = obstacles.clearance(body, pose, margin.full() + kLookFurther);
      if (clearance < required) return path[i - 1].p;
      spare = clearance - margin.full();
    }
  }
  return std::nullopt;
}

}  // namespace retrace
