#include "retrace/formats/goal_keys.hpp"
#include "retrace/formats/json_lines.hpp"
#include "retrace/formats/text/times.hpp"

namespace retrace::formats {
namespace {

Json target_json(const Target& target) {
  if (!target.place.empty()) return json_of(target.place);
  if (target.along == 0) return json_of(target.vertex);
  return JsonObject().add("vertex", target.vertex).add("along", target.along);
}

Json route_step_json(const RouteStep& step) {
  using enum RouteStep::Kind;
  if (step.kind == to) return target_json(step.target);
  JsonObject json;
  if (step.kind == wait) return json.add("wait", step.seconds);
  if (step.kind == face) return json.add("face", step.yaw);
  if (step.kind == cover) return json.add("cover", step.name);
  json.add("ask", step.name).add("timeout", step.seconds);
  if (!step.details.empty()) json.add("with", Json{step.details});
  return step.is_optional ? json.add("optional", true) : json;
}

std::optional<Json> facing_json(const Goal& goal) {
  if (goal.turned_about) return json_of(facing_word(*goal.turned_about));
  if (goal.yaw) return json_of(*goal.yaw);
  return goal.faces_any_way ? std::optional(json_of("any")) : std::nullopt;
}

void add_timetable(const Timetable& timetable, JsonObject& json) {
  json.add("every", timetable.every).add("from", format_time_of_day(timetable.from));
  if (timetable.until) json.add("until", format_time_of_day(*timetable.until));
  if (!timetable.zone.empty()) json.add("zone", timetable.zone);
  if (timetable.days == Timetable::kEveryDay) return;
  JsonList days;
  for (std::size_t day = 0; day < kDayWords.size(); ++day) {
    if (((timetable.days >> day) & 1U) != 0) days.add(kDayWords.at(day));
  }
  json.add("days", days);
}

}  // namespace

Json steps_json(const std::vector<RouteStep>& steps) { return json_list(steps, route_step_json); }

JsonObject goal_json(const Goal& goal) {
  JsonObject json;
  json.add("do", name_of(goal.kind));
  const auto put = [&](std::string_view key, const auto& value) {
    if (takes_key(goal.kind, key)) json.add(key, value);
  };
  const auto put_those_set = [&](const auto& fields) {
    for (const auto& [key, member] : fields) {
      if (goal.*member) put(key, goal.*member);
    }
  };
  if (goal.id != 0) put("id", goal.id);
  if (!goal.targets.empty()) put(key_of_targets(goal.kind), json_list(goal.targets, target_json));
  if (goal.laps != 1) put("laps", goal.laps);
  if (goal.cancels != 0) put("goal", goal.cancels);
  put_those_set(kGoalSwitches);
  put_those_set(kGoalNumbers);
  put_those_set(kRuleSwitches);
  if (const std::optional<Json> facing = facing_json(goal)) put("facing", *facing);
  if (goal.kind == GoalKind::wait) put("seconds", goal.seconds);
  if (goal.kind == GoalKind::close && goal.within) put("seconds", goal.within);
  for (const auto& [key, member] : kGoalTexts) {
    if ((!(goal.*member).empty() || key == "name") && key != key_of_targets(goal.kind))
      put(key, goal.*member);
  }
  put("turn_rate", goal.turn_rate);
  if (goal.tags) put("tags", goal.tags);
  if (goal.gate) put("gate", goal.gate);
  if (!goal.steps.empty()) put("steps", steps_json(goal.steps));
  if (goal.if_blocked != IfBlocked::reroute)
    put("if_blocked", kIfBlockedWords.at(static_cast<std::size_t>(goal.if_blocked)));
  if (goal.until) put(goal.kind == GoalKind::close ? "until" : "deadline", goal.until);
  if (goal.kind == GoalKind::schedule) add_timetable(goal.timetable, json);
  return json;
}

}  // namespace retrace::formats
