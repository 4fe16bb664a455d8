#include "retrace/report/recording.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace retrace::report {
namespace {

constexpr std::size_t kMostLinePoints = 120;
constexpr std::size_t kMostDetectedPoints = 300;

/// At most about `most` of the points, with the last, in the picture's frame.
Line placed(const std::vector<Vec2>& points, const Pose2& T_picture_route, std::size_t most) {
  Line kept;
  const std::size_t stride = points.size() / most + 1;
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (i % stride == 0 || i + 1 == points.size()) kept.push_back(T_picture_route * points[i]);
  }
  return kept;
}

Plot speed_plot(const Axis& x, std::vector<Series> series) {
  const Axis y{.label = "m/s", .least_span = 0.1};
  return {.title = "Speed", .x = x, .y = y, .series = std::move(series)};
}

void add_guidance(Snapshot& snapshot, const Guidance& guidance, const Pose2& T_picture_robot) {
  const Pose2 T_picture_route = T_picture_robot * guidance.T_route_robot.inverse();
  snapshot.plan = placed(guidance.plan, T_picture_route, kMostLinePoints);
  snapshot.corridor = placed(guidance.corridor_left, T_picture_route, kMostLinePoints);
  const Line right = placed(guidance.corridor_right, T_picture_route, kMostLinePoints);
  snapshot.corridor.insert(snapshot.corridor.end(), right.rbegin(), right.rend());
  for (const Pose2& pose : guidance.prediction) {
    snapshot.prediction.push_back(T_picture_route * pose.position);
  }
  snapshot.detected = placed(guidance.obstacles, T_picture_route, kMostDetectedPoints);
}

std::string caption_of(const Moment& moment, const Status& status, const Command& command) {
  std::string caption =
      fmt::format("{:.1f} s · {}", moment.t,
                  status.guidance ? name_of(command.state) : name_of(status.estimate.state));
  if (std::isfinite(moment.speed)) caption += fmt::format(" · {:.2f} m/s", moment.speed);
  if (std::isfinite(moment.lateral_error)) {
    caption += fmt::format(" · {:.2f} m off the route", std::abs(moment.lateral_error));
  }
  return command.reason.empty() ? caption : caption + " · " + command.reason;
}

}  // namespace

void Recording::add(const Moment& moment, const Status& status, const Command& command,
                    Drawing passing) {
  const Estimate& estimate = status.estimate;
  entries_.add({.moment = moment,
                .scheduled_speed = status.guidance ? status.guidance->scheduled_speed : kUnknown,
                .position_sigma = estimate.T_map_robot ? estimate.position_sigma : kUnknown});
  has_route_ = has_route_ || std::isfinite(moment.progress);

  Snapshot snapshot{.t = moment.t,
                    .caption = caption_of(moment, status, command),
                    .pose = moment.pose,
                    .passing = std::move(passing)};
  if (status.guidance && moment.pose) add_guidance(snapshot, *status.guidance, *moment.pose);
  snapshots_.add({moment, std::move(snapshot)});
}

void Recording::draw_on(Page& page) const {
  Scene& scene = page.scene;
  for (const Entry& entry : entries_.items()) {
    const std::optional<Pose2>& pose = entry.moment.pose;
    scene.driven.push_back(pose ? pose->position : Vec2{kUnknown, kUnknown});
  }

  // The picture shows the robot on its way into the widest detour, where there is most to see.
  const auto& snapshots = snapshots_.items();
  double widest = 0;
  double t_widest = snapshots.empty() ? 0 : snapshots.back().first.t / 2;
  for (const auto& [moment, snapshot] : snapshots) {
    if (!(std::abs(moment.lateral_error) > widest)) continue;
    widest = std::abs(moment.lateral_error);
    t_widest = moment.t;
  }
  for (const auto& [moment, snapshot] : snapshots) {
    if (moment.t <= t_widest - 3) scene.shown = scene.snapshots.size();
    scene.snapshots.push_back(snapshot);
    scene.snapshots.back().cursor = has_route_ ? moment.progress : moment.t;
  }
  page.plots = has_route_ ? route_plots() : time_plots();
}

std::vector<Plot> Recording::route_plots() const {
  Series lateral;
  Series speed{.name = "Driven"};
  Series scheduled{.name = "Scheduled", .stroke = Stroke::dashes};
  for (const Entry& entry : entries_.items()) {
    const Moment& moment = entry.moment;
    lateral.points.push_back({moment.progress, moment.lateral_error});
    speed.points.push_back({moment.progress, moment.speed});
    scheduled.points.push_back({moment.progress, entry.scheduled_speed});
  }
  const Axis along{.label = "Along the route, m"};
  const Axis leftward{.label = "To the left, m", .least_span = 0.1};
  return {{.title = "Lateral error", .x = along, .y = leftward, .series = {lateral}},
          speed_plot(along, {speed, scheduled})};
}

std::vector<Plot> Recording::time_plots() const {
  Series sigma;
  Series speed;
  for (const Entry& entry : entries_.items()) {
    sigma.points.push_back({entry.moment.t, entry.position_sigma});
    speed.points.push_back({entry.moment.t, entry.moment.speed});
  }
  const Axis time{.label = "Time, s"};
  std::vector<Plot> plots{speed_plot(time, {speed})};
  const auto is_uncertain = [](Vec2 point) { return point.y > 0; };
  if (std::any_of(sigma.points.begin(), sigma.points.end(), is_uncertain)) {
    const Axis spread{.label = "One sigma, m"};
    plots.push_back({.title = "Position uncertainty", .x = time, .y = spread, .series = {sigma}});
  }
  return plots;
}

}  // namespace retrace::report
