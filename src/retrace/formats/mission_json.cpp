#include "retrace/formats/mission_json.hpp"

#include "retrace/formats/fleet/records.hpp"
#include "retrace/formats/history_file.hpp"
#include "retrace/formats/json_lines.hpp"
#include "retrace/map/calendar.hpp"

namespace retrace::formats {
namespace {

JsonObject report_json(const GoalReport& report) {
  JsonObject json;
  json.add("id", report.goal.id)
      .add("do", name_of(report.goal.kind))
      .add("stage", name_of(report.stage));
  if (!report.goal.key.empty()) json.add("key", report.goal.key);
  if (report.residual) json.add("residual", residual_json(*report.residual));
  return report.reason.empty() ? json : json.add("reason", report.reason);
}

JsonObject whereabouts_json(const Whereabouts& robot) {
  const Spot& spot = robot.stance.spot;
  return JsonObject(3)
      .add("vertex", spot.vertex)
      .add("along", spot.along)
      .add("offset", robot.offset)
      .add("facing", facing_word(robot.stance.turned_about));
}

JsonObject request_json(const ActionRequest& action) {
  JsonObject json;
  json.add("id", action.id).add("name", action.name).add("place", action.place);
  return action.details.empty() ? json : json.add("with", Json{action.details});
}

}  // namespace

Json spot_json(Spot spot) {
  return JsonObject(3).add("vertex", spot.vertex).add("along", spot.along);
}

Json residual_json(const Pose2& residual) {
  return JsonObject(4)
      .add("ahead", residual.position.x)
      .add("left", residual.position.y)
      .add("yaw", residual.yaw);
}

JsonObject rules_json(const Rules& rules) {
  JsonObject json;
  json.add_if("left", rules.left).add_if("right", rules.right).add_if("speed", rules.speed_limit);
  if (!rules.tags.empty()) json.add("tags", rules.tags);
  if (!rules.gate.empty()) json.add("gate", rules.gate);
  if (rules.one_way != OneWay::none)
    json.add("one_way", facing_word(rules.one_way == OneWay::against_teach));
  if (rules.no_turning) json.add("no_turning", true);
  if (rules.no_reversing) json.add("no_reversing", true);
  if (rules.no_leaving) json.add("no_leaving", true);
  if (rules.closed_until)
    json.add("closed", *rules.closed_until == kForGood
                           ? json_of(true)
                           : json_of(map::time_in_words(*rules.closed_until)));
  return rules.is_removed ? json.add("removed", true) : json;
}

JsonObject stale_json(const StaleStretch& stretch) {
  return JsonObject(2)
      .add("from", spot_json(stretch.span.from))
      .add("to", spot_json(stretch.span.to))
      .add("length", stretch.length)
      .add("advice", stretch.needs_teaching ? "teach" : "drive")
      .add("days", stretch.age / 86400)
      .add("fit", stretch.fit);
}

void add_work(const MissionState& mission, JsonObject& json) {
  json.add("tags", mission.tags);
  if (const auto& gate = mission.gate) {
    json.add("gate", JsonObject(2)
                         .add("name", gate->name)
                         .add("distance", gate->distance)
                         .add("granted", gate->is_granted)
                         .add("waiting", gate->is_waited_for));
  }
  if (mission.action) json.add("action", request_json(*mission.action));
  if (!mission.actions.empty()) json.add("actions", json_list(mission.actions, request_json));
  if (mission.fleet) json.add("fleet", fleet_json(*mission.fleet));
  if (mission.residual) json.add("residual", residual_json(*mission.residual));
  if (const auto& battery = mission.battery)
    json.add("battery",
             JsonObject(3).add("level", battery->level).add("range", json_of(battery->range, 0)));
  if (mission.schedules.empty()) return;
  json.add("schedules", json_list(mission.schedules, [](const ScheduleReport& schedule) {
             return JsonObject()
                 .add("name", schedule.goal.name)
                 .add("next", map::time_in_words(schedule.next_start))
                 .add("goal", goal_json(schedule.goal));
           }));
}

JsonObject mission_json(const MissionState& mission) {
  JsonObject json;
  json.add("queue", json_list(mission.queue, report_json))
      .add("ended", json_list(mission.ended, report_json))
      .add("paused", mission.is_paused);
  if (mission.robot) json.add("robot", whereabouts_json(*mission.robot));
  if (!mission.candidates.empty())
    json.add("candidates", json_list(mission.candidates, whereabouts_json));
  if (mission.hint) json.add("hint", report_json(*mission.hint));
  if (const auto& merge = mission.merge) {
    JsonObject search;
    search.add("verified", merge->is_verified).add("reason", merge->reason);
    if (merge->candidate) search.add("candidate", whereabouts_json(*merge->candidate));
    json.add("merge", search);
  }
  if (mission.route) {
    json.add("route", JsonObject(2)
                          .add("length", mission.route->length)
                          .add("stops_reached", mission.stops_reached)
                          .add("distance_left", mission.distance_left)
                          .add("time_left", json_of(mission.time_left, 1)));
  }
  add_work(mission, json);
  if (mission.stale) {
    constexpr std::size_t kMostOnLink = 10;
    json.add(
        "stale",
        json_list(std::span(*mission.stale).first(std::min(mission.stale->size(), kMostOnLink)),
                  stale_json));
  }
  if (!mission.events.empty()) json.add("events", json_list(mission.events, event_json));
  return mission.unsaved.empty() ? json : json.add("unsaved", mission.unsaved);
}

}  // namespace retrace::formats
