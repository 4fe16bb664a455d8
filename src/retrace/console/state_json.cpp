#include "retrace/console/state_json.hpp"

#include "retrace/formats/json_lines.hpp"
#include "retrace/report/map_sketch.hpp"

namespace retrace::console {
namespace {

constexpr std::size_t kMostPoints = 720;

std::vector<Vec2> scan_from_above(const Observation& observation, const Robot& robot) {
  report::MapSketch sketch;
  sketch.add(observation, robot.T_robot_sensor);
  std::vector<Vec2> points = sketch.dots();
  std::erase_if(points, [&robot](Vec2 point) { return robot.footprint.contains(point); });
  return at_most(kMostPoints, std::move(points));
}

std::string localization_json(const Estimate& estimate) {
  return JsonObject()
      .text("state", name_of(estimate.state))
      .add("position_sigma", estimate.position_sigma)
      .add("yaw_sigma", estimate.yaw_sigma)
      .add("blind_distance", estimate.blind_distance)
      .str();
}

std::string guidance_json(const Guidance& guidance, const Pose2& T_map_robot) {
  const Pose2 T_map_route = T_map_robot * guidance.T_route_robot.inverse();
  const auto on_map = [&](const auto& items) {
    return json_list(items, [&](const auto& item) { return json_of(T_map_route * item); });
  };
  return JsonObject()
      .add("lateral_error", guidance.lateral_error)
      .add("heading_error", guidance.heading_error)
      .raw("plan", on_map(guidance.plan))
      .raw("corridor_left", on_map(guidance.corridor_left))
      .raw("corridor_right", on_map(guidance.corridor_right))
      .raw("prediction", on_map(guidance.prediction))
      .raw("obstacles", on_map(at_most(kMostPoints, guidance.obstacles)))
      .str();
}

std::string merge_json(const MergeState& merge, const Atlas& atlas) {
  JsonObject json;
  json.flag("verified", merge.is_verified).text("reason", merge.reason);
  if (!merge.candidate) return json.raw("candidate", "null").str();
  const JsonObject candidate = JsonObject()
                                   .add("pose", atlas.pose_of(*merge.candidate))
                                   .add("joins", atlas.point_of(merge.candidate->stance.spot))
                                   .add("offset", merge.candidate->offset);
  return json.raw("candidate", candidate.str()).str();
}

std::string progress_json(const MissionState& mission, std::size_t revision) {
  return JsonObject()
      .count("revision", revision)
      .add("length", mission.route->length)
      .add("distance_left", mission.distance_left)
      .add("time_left", mission.time_left)
      .count("stops_reached", mission.stops_reached)
      .str();
}

JsonObject shape_json(const sim::Shape& shape) {
  constexpr const char* kKinds[] = {"disc", "polygon", "wall"};
  return JsonObject()
      .text("kind", kKinds[static_cast<int>(shape.kind)])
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

  return JsonObject()
      .add("uptime", now)
      .raw("t", view.step ? json_of(step.observation.t) : "null")
      .raw("age", view.step ? json_of(now - step.uptime) : "null")
      .text("state", name_of(view.command.state))
      .text("reason", view.command.reason)
      .raw("stop",
           JsonObject().flag("console", view.console_stop).flag("robot", view.robot_stop).str())
      .flag("by_hand", why_not_by_hand(view).empty())
      .add("speed", velocity.speed)
      .add("turn_rate", velocity.turn_rate)
      .raw("localization", localization_json(step.status.estimate))
      .add("pose", pose)
      .raw("offset", mission.robot ? json_of(mission.robot->offset) : "null")
      .add("scan", scan_from_above(step.observation, robot))
      .raw("guidance", guidance && pose && mission.route ? guidance_json(*guidance, *pose) : "null")
      .raw("queue", json_list(mission.queue, report_json))
      .raw("ended", json_list(mission.ended, report_json))
      .flag("paused", mission.is_paused)
      .raw("route", mission.route ? progress_json(mission, step.routes) : "null")
      .raw("merge", mission.merge ? merge_json(*mission.merge, atlas) : "null")
      .raw(
          "network",
          JsonObject().count("revision", atlas.revision()).count("edition", atlas.edition()).str());
}

std::string simulator_json(const Sandbox::View& view, const Pose2& T_world_map) {
  auto present = view.obstacles;
  std::erase_if(present,
                [&view](const auto& item) { return !item.second.is_present(view.truth.t); });
  const auto obstacle_json = [&view](const auto& item) {
    return shape_json(item.second.shape_at(view.truth.t)).count("id", item.first).str();
  };
  return JsonObject()
      .add("pace", view.pace)
      .add("pose", view.truth.pose)
      .add("map_pose", T_world_map)
      .count("collisions", view.collisions)
      .raw("obstacles", json_list(present, obstacle_json))
      .str();
}

std::string robot_json(const Robot& robot) {
  return JsonObject()
      .add("footprint", robot.footprint.corners())
      .add("speed", robot.limits.speed)
      .add("reverse_speed", robot.limits.reverse_speed)
      .add("turn_rate", robot.limits.turn_rate)
      .add("turn_radius", robot.least_turn_radius())
      .str();
}

std::string world_json(const sim::Scenario& scenario) {
  return json_list(scenario.world, [&scenario](const sim::Body& body) {
    return shape_json(body.shape).flag("solid", body.blocks(scenario.robot.height)).str();
  });
}

std::string report_json(const GoalReport& report) {
  return JsonObject()
      .count("id", report.goal.id)
      .text("stage", name_of(report.stage))
      .text("reason", report.reason)
      .raw("goal", formats::format_goal(report.goal))
      .str();
}

std::string route_json(const NetworkRoute& route, const Atlas& atlas) {
  return JsonObject()
      .add("line", atlas.line_of(route))
      .add("length", route.length)
      .add("time", route.time)
      .str();
}

}  // namespace retrace::console
