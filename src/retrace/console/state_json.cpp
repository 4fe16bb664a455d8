#include "retrace/console/state_json.hpp"

#include "retrace/formats/json_lines.hpp"
#include "retrace/formats/mission_json.hpp"
#include "retrace/map/places.hpp"
#include "retrace/report/map_sketch.hpp"

namespace retrace::console {
namespace {

constexpr std::size_t kMostPoints = 720;

std::vector<Vec2> scan_from_above(const Observation& observation, const Robot& robot) {
  report::MapSketch sketch;
  sketch.add(observation, robot.T_robot_sensor);
  for (const SensorData& data : observation.sensors) {
    const FurtherSensor* sensor = sensor_named(robot, data.name);
    if (sensor != nullptr)
      sketch.add({.scan = data.scan, .cloud = data.cloud}, sensor->T_robot_sensor);
  }
  std::vector<Vec2> points = sketch.dots();
  std::erase_if(points, [&robot](Vec2 point) { return robot.footprint.contains(point); });
  return at_most(kMostPoints, std::move(points));
}

/// With no steps the navigator cannot say that its sensor has failed.
Json sensors_json(const Snapshot& step, double now) {
  constexpr double kStaleStep = 2;
  std::vector<SensorHealth> health = step.status.health;
  if (!health.empty() && now - step.uptime > kStaleStep) {
    health = {{health.front().name, Health::failed, "nothing usable comes from the robot"}};
  }
  return formats::health_json(health);
}

Json localization_json(const Estimate& estimate) {
  return json_object()
      .add("state", name_of(estimate.state))
      .add("position_sigma", estimate.position_sigma)
      .add("yaw_sigma", estimate.yaw_sigma)
      .add("blind_distance", estimate.blind_distance);
}

Json guidance_json(const Guidance& guidance, const Pose2& T_map_robot) {
  const Pose2 T_map_route = T_map_robot * guidance.T_route_robot.inverse();
  const auto on_map = [&](const auto& items) {
    return json_list(items, [&](const auto& item) { return T_map_route * item; }, kMillimetres);
  };
  return json_object()
      .add("lateral_error", guidance.lateral_error)
      .add("heading_error", guidance.heading_error)
      .add("plan", on_map(guidance.plan))
      .add("corridor_left", on_map(guidance.corridor_left))
      .add("corridor_right", on_map(guidance.corridor_right))
      .add("prediction", on_map(guidance.prediction))
      .add("obstacles", on_map(at_most(kMostPoints, guidance.obstacles)));
}

Json merge_json(const MergeState& merge, const Atlas& atlas) {
  JsonObject json = json_object();
  json.add("verified", merge.is_verified).add("reason", merge.reason);
  if (!merge.candidate) return json.add("candidate", json_null());
  const JsonObject candidate = json_object()
                                   .add("pose", atlas.pose_of(*merge.candidate))
                                   .add("joins", atlas.point_of(merge.candidate->stance.spot))
                                   .add("offset", merge.candidate->offset);
  return json.add("candidate", candidate);
}

Json progress_json(const MissionState& mission, std::size_t revision) {
  return json_object()
      .add("revision", revision)
      .add("length", mission.route->length)
      .add("distance_left", mission.distance_left)
      .add("time_left", mission.time_left)
      .add("stops_reached", mission.stops_reached);
}

JsonObject shape_json(const sim::Shape& shape) {
  constexpr const char* kKinds[] = {"disc", "polygon", "wall"};
  return json_object()
      .add("kind", kKinds[static_cast<int>(shape.kind)])
      .add("points", shape.points)
      .add("at", shape.bounds().centre)
      .add("radius", shape.bounds().radius);
}

}  // namespace

std::vector<Vec2> at_most(std::size_t most, std::vector<Vec2> points) {
  if (points.size() <= most) return points;
  for (std::size_t i = 0; i < most; ++i) points[i] = points[i * points.size() / most];
  points.resize(most);
  return points;
}

std::string why_not_by_hand(const DeskView& view) {
  if (view.console_stop || view.robot_stop) return "the emergency stop is engaged";
  if (!view.step || !view.step->status.mission) return "nothing has come from the robot yet";
  const MissionState& mission = *view.step->status.mission;
  if (mission.fleet && mission.fleet->commission->is_active() && !mission.is_paused)
    return "the fleet commands the robot; pause it to drive by hand, which ends its order";
  const bool is_busy = !mission.queue.empty() && mission.queue[0].goal.kind != GoalKind::teach;
  return is_busy && !mission.is_paused ? "the robot has a goal; pause or cancel it to drive by hand"
                                       : "";
}

JsonObject state_json(const DeskView& view, const Atlas& atlas, const Robot& robot) {
  static const Snapshot kNoStep;
  static const MissionState kNoMission;
  const Snapshot& step = view.step ? *view.step : kNoStep;
  const MissionState& mission = step.status.mission ? *step.status.mission : kNoMission;
  const std::optional<Guidance>& guidance = step.status.guidance;
  const Velocity velocity = step.observation.velocity.value_or(
      Velocity{.speed = view.command.speed, .turn_rate = view.command.turn_rate});
  std::optional<Pose2> pose;
  if (mission.robot) pose = atlas.pose_of(*mission.robot);
  const double now = uptime();
  const auto with_words = [&atlas](const GoalReport& report) {
    return report_json(report, &atlas.graph());
  };

  JsonObject json = json_object();
  formats::add_work(mission, json);
  return json.add("uptime", now)
      .add("clock", mission.clock)
      .add("stale", mission.stale ? mission.stale->size() : 0)
      .add("t", view.step ? json_of(step.observation.t, kMillimetres) : json_null())
      .add("age", view.step ? json_of(now - step.uptime, kMillimetres) : json_null())
      .add("state", name_of(view.command.state))
      .add("reason", view.command.reason)
      .add("stop", json_object()
                       .add("console", view.console_stop)
                       .add("robot", view.robot_stop)
                       .add("restored", view.is_stop_restored))
      .add("calibrated", step.status.response && step.status.response->is_settled())
      .add("by_hand", why_not_by_hand(view).empty())
      .add("speed", velocity.speed)
      .add("turn_rate", velocity.turn_rate)
      .add("localization", localization_json(step.status.estimate))
      .add("sensors", sensors_json(step, now))
      .add("pose", pose)
      .add("offset", mission.robot ? json_of(mission.robot->offset, kMillimetres) : json_null())
      .add("scan", scan_from_above(step.observation, robot))
      .add("guidance",
           guidance && pose && mission.route ? guidance_json(*guidance, *pose) : json_null())
      .add("queue", json_list(mission.queue, with_words))
      .add("ended", json_list(mission.ended, with_words))
      .add("paused", mission.is_paused)
      .add("unsaved", mission.unsaved)
      .add("route", mission.route ? progress_json(mission, step.routes) : json_null())
      .add("merge", mission.merge ? merge_json(*mission.merge, atlas) : json_null())
      .add("candidates",
           json_list(mission.candidates,
                     [&atlas](const Whereabouts& place) { return atlas.pose_of(place); }))
      .add("rivals", json_list(mission.candidates,
                               [&atlas](const Whereabouts& place) {
                                 return json_object()
                                     .add("at", formats::spot_json(place.stance.spot))
                                     .add("facing", formats::facing_word(place.stance.turned_about))
                                     .add("words",
                                          map::spot_in_words(atlas.graph(), place.stance.spot));
                               }))
      .add("place", mission.robot
                        ? json_of(map::spot_in_words(atlas.graph(), mission.robot->stance.spot))
                        : json_null())
      .add("hint", mission.hint ? with_words(*mission.hint) : json_null())
      .add("network",
           json_object().add("revision", atlas.revision()).add("edition", atlas.edition()));
}

Json simulator_json(const Sandbox::View& view, const Pose2& T_world_map) {
  auto present = view.obstacles;
  std::erase_if(present,
                [&view](const auto& item) { return !item.second.is_present(view.truth.t); });
  const auto obstacle_json = [&view](const auto& item) {
    return shape_json(item.second.shape_at(view.truth.t)).add("id", item.first);
  };
  return json_object()
      .add("pace", view.pace)
      .add("pose", view.truth.pose)
      .add("map_pose", T_world_map)
      .add("collisions", view.collisions)
      .add("neighbours", view.neighbours)
      .add("obstacles", json_list(present, obstacle_json));
}

Json robot_json(const Robot& robot) {
  return json_object()
      .add("footprint", robot.footprint.corners())
      .add("speed", robot.limits.speed)
      .add("reverse_speed", robot.limits.reverse_speed)
      .add("turn_rate", robot.limits.turn_rate)
      .add("turn_radius", robot.least_turn_radius());
}

Json world_json(const sim::Scenario& scenario) {
  return json_list(scenario.world, [&scenario](const sim::Body& body) {
    return shape_json(body.shape).add("solid", body.blocks(scenario.robot.height));
  });
}

Json report_json(const GoalReport& report, const PoseGraph* graph) {
  constexpr std::size_t kMostNamed = 6;
  const auto in_words = [graph](const Target& target) {
    if (!target.place.empty()) return target.place;
    const bool is_on_map = graph != nullptr && target.vertex < graph->vertices().size();
    return is_on_map ? map::spot_in_words(*graph, {target.vertex, target.along})
                     : "vertex " + std::to_string(target.vertex);
  };
  const std::span<const Target> targets = report.goal.targets;
  return json_object()
      .add("places", json_list(targets.first(std::min(targets.size(), kMostNamed)), in_words))
      .add("id", report.goal.id)
      .add("stage", name_of(report.stage))
      .add("reason", report.reason)
      .add("residual", report.residual ? formats::residual_json(*report.residual) : json_null())
      .add("goal", formats::goal_json(report.goal));
}

Json route_json(const NetworkRoute& route, const Atlas& atlas) {
  return json_object()
      .add("line", atlas.line_of(route))
      .add("length", route.length)
      .add("time", route.time);
}

}  // namespace retrace::console
