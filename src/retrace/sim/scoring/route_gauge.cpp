#include "retrace/sim/route_gauge.hpp"

#include <algorithm>
#include <limits>

namespace retrace::sim {
namespace {

constexpr double kGaugeWindow = 4;
// What tells apart passes that lie close together, each in square metres.
constexpr double kCostPerSquareRadian = 0.1;
constexpr double kCostOfWrongDirection = 0.05;
constexpr double kCostPerMetreJumped = 1e-3;

}  // namespace

RouteGauge::RouteGauge(const std::vector<Waypoint>& route) : route_(route), lengths_{0} {
  for (std::size_t i = 1; i < route.size(); ++i) {
    lengths_.push_back(lengths_.back() +
                       distance(route[i - 1].pose.position, route[i].pose.position));
  }
}

Placement RouteGauge::place(const Pose2& pose, double speed) {
  if (std::abs(speed) > 0.02) direction_ = speed;
  const auto first = std::lower_bound(lengths_.begin(), lengths_.end(), progress_ - kGaugeWindow);
  Pose2 nearest = route_.front().pose;
  double least = std::numeric_limits<double>::infinity();
  double progress = progress_;
  for (std::size_t i = std::max<std::size_t>(1, first - lengths_.begin());
       i < route_.size() && lengths_[i - 1] <= progress_ + kGaugeWindow; ++i) {
    const Pose2& a = route_[i - 1].pose;
    const Pose2& b = route_[i].pose;
    const double share = nearest_share(pose.position, a.position, b.position);
    const Pose2 candidate = lerp(a, b, share);
    const double along = std::lerp(lengths_[i - 1], lengths_[i], share);
    const bool is_opposed = dot(b.position - a.position, a.heading()) * direction_ < 0;
    const double cost = square(distance(candidate.position, pose.position)) +
                        kCostPerSquareRadian * square(wrap_angle(pose.yaw - candidate.yaw)) +
                        (is_opposed ? kCostOfWrongDirection : 0) +
                        kCostPerMetreJumped * std::abs(along - progress_);
    if (cost >= least) continue;
    least = cost;
    nearest = candidate;
    progress = along;
  }
  progress_ = progress;
  const Pose2 error = between(nearest, pose);
  return {.progress = progress, .lateral_error = error.position.y, .heading_error = error.yaw};
}

}  // namespace retrace::sim
