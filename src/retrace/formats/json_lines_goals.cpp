#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <array>

#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/json_lines.hpp"
#include "retrace/formats/text/json_cursor.hpp"
#include "retrace/navigation/mission_state.hpp"

namespace retrace::formats {
namespace {

using GoalJson = nlohmann::json;

/// For each kind of goal in order, the keys that it takes beside "do" and "id". The first holds
/// its targets.
constexpr std::array<std::array<std::string_view, 4>, 14> kGoalKeys{{
    {"near", "merge"},
    {"to", "laps"},
    {"", "seconds"},
    {},
    {"near"},
    {},
    {},
    {},
    {"", "goal"},
    {"at", "facing"},
    {"at", "name"},
    {"", "name"},
    {"through", "left", "right", "speed"},
    {"", "speed", "turn_rate"},
}};

double goal_number(const GoalJson& value, std::string_view key) {
  if (!value.is_number()) refuse("a goal's {} must be a number", key);
  return value.get<double>();
}

std::uint32_t goal_count(const GoalJson& value, std::string_view key) {
  const double number = goal_number(value, key);
  if (number < 0 || number > 2e9 || number != std::floor(number)) {
    refuse("a goal's {} must be a whole number from 0 to 2000000000", key);
  }
  return static_cast<std::uint32_t>(number);
}

Target parse_target(const GoalJson& value) {
  if (value.is_string() && !value.get_ref<const std::string&>().empty()) {
    return {.place = value.get<std::string>()};
  }
  if (value.is_number()) return {.vertex = goal_count(value, "vertex")};
  if (!value.is_object() || !value.contains("vertex")) {
    refuse(R"(a goal's target must be a place's name, a vertex, or {{"vertex": N, "along": M}})");
  }
  return {.vertex = goal_count(value["vertex"], "vertex"),
          .along = value.contains("along") ? goal_number(value["along"], "along") : 0};
}

GoalKind parse_goal_kind(const GoalJson& json) {
  std::string choices;
  for (std::size_t i = 0; i < kGoalKeys.size(); ++i) {
    const auto kind = static_cast<GoalKind>(i);
    if (json.contains("do") && json["do"] == name_of(kind)) return kind;
    choices += fmt::format("{}{}", i > 0 ? ", " : "", name_of(kind));
  }
  refuse(R"(a goal needs "do", with one of {})", choices);
}

void parse_goal_field(const std::string& key, const GoalJson& value, Goal& goal) {
  if (key == "name") {
    if (!value.is_string()) refuse("a goal's name must be text");
    goal.name = value.get<std::string>();
  } else if (key == "merge") {
    if (!value.is_boolean()) refuse("a goal's merge must be true or false");
    goal.merges = value.get<bool>();
  } else if (key == "facing") {
    if (value != "along" && value != "against") refuse("a goal's facing must be along or against");
    goal.turned_about = value == "against";
  }
  if (key == "laps") goal.laps = static_cast<int>(goal_count(value, key));
  if (key == "goal") goal.cancels = goal_count(value, key);
  if (key == "seconds") goal.seconds = goal_number(value, key);
  if (key == "left") goal.left = goal_number(value, key);
  if (key == "right") goal.right = goal_number(value, key);
  if (key == "speed") goal.speed = goal_number(value, key);
  if (key == "turn_rate") goal.turn_rate = goal_number(value, key);
}

Goal parse_goal(const GoalJson& json) {
  Goal goal{.kind = parse_goal_kind(json)};
  const auto& keys = kGoalKeys.at(static_cast<std::size_t>(goal.kind));
  for (const auto& [key, value] : json.items()) {
    if (key == "do" || value.is_null()) continue;
    if (key == "id") {
      goal.id = goal_count(value, key);
    } else if (key.empty() || std::find(keys.begin(), keys.end(), key) == keys.end()) {
      // A misspelt "to" must not send the robot somewhere else.
      refuse("a {} goal takes no {}", name_of(goal.kind), excerpt(key));
    } else if (key != keys.front()) {
      parse_goal_field(key, value, goal);
    } else if (value.is_array()) {
      for (const GoalJson& item : value) goal.targets.push_back(parse_target(item));
    } else {
      goal.targets.push_back(parse_target(value));
    }
  }
  return goal;
}

const char* facing_word(bool turned_about) { return turned_about ? "against" : "along"; }

Json target_json(const Target& target) {
  if (!target.place.empty()) return json_of(target.place);
  if (target.along == 0) return json_of(target.vertex);
  return JsonObject().add("vertex", target.vertex).add("along", target.along);
}

JsonObject report_json(const GoalReport& report) {
  JsonObject json;
  json.add("id", report.goal.id)
      .add("do", name_of(report.goal.kind))
      .add("stage", name_of(report.stage));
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

}  // namespace

std::vector<Goal> parse_goals(std::string_view json) {
  JsonCursor cursor(json);  // It bounds the nesting, and names the column of a fault
  cursor.skip_value();
  cursor.expect_end();
  const GoalJson parsed = GoalJson::parse(json, nullptr, false);
  if (parsed.is_discarded()) refuse("the goals are not valid JSON");
  if (!parsed.is_array()) return {parse_goal(parsed)};
  std::vector<Goal> goals;
  for (const GoalJson& item : parsed) goals.push_back(parse_goal(item));
  return goals;
}

JsonObject goal_json(const Goal& goal) {
  const auto& keys = kGoalKeys.at(static_cast<std::size_t>(goal.kind));
  JsonObject json;
  json.add("do", name_of(goal.kind));
  const auto put = [&](std::string_view key, const auto& value) {
    if (!key.empty() && std::find(keys.begin(), keys.end(), key) != keys.end())
      json.add(key, value);
  };
  if (goal.id != 0) json.add("id", goal.id);
  if (!goal.targets.empty()) put(keys.front(), json_list(goal.targets, target_json));
  if (goal.laps != 1) put("laps", goal.laps);
  if (goal.cancels != 0) put("goal", goal.cancels);
  if (goal.merges) put("merge", true);
  if (goal.turned_about) put("facing", facing_word(*goal.turned_about));
  if (goal.left) put("left", goal.left);
  if (goal.right) put("right", goal.right);
  if (goal.speed) put("speed", goal.speed);
  put("seconds", goal.seconds);
  put("name", goal.name);
  put("turn_rate", goal.turn_rate);
  return json;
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
  return mission.unsaved.empty() ? json : json.add("unsaved", mission.unsaved);
}

}  // namespace retrace::formats
