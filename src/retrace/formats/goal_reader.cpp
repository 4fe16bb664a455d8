#include <fmt/format.h>
#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

#include "retrace/formats/goal_keys.hpp"
#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/json_lines.hpp"
#include "retrace/formats/text/json_cursor.hpp"
#include "retrace/formats/text/times.hpp"
#include "retrace/formats/text/words.hpp"

namespace retrace::formats {
namespace {

using GoalJson = nlohmann::json;

double goal_number(const GoalJson& value, std::string_view key) {
  if (!value.is_number()) refuse("a goal's {} must be a number", key);
  return value.get<double>();
}

std::uint32_t goal_count(const GoalJson& value, std::string_view key) {
  const double number = goal_number(value, key);
  if (number < 0 || number > 2e9 || number != std::floor(number))
    refuse("a goal's {} must be a whole number from 0 to 2000000000", key);
  return static_cast<std::uint32_t>(number);
}

std::string goal_text(const GoalJson& value, std::string_view key) {
  if (!value.is_string()) refuse("a goal's {} must be text", key);
  return value.get<std::string>();
}

bool goal_switch(const GoalJson& value, std::string_view key) {
  if (!value.is_boolean()) refuse("a goal's {} must be true or false", key);
  return value.get<bool>();
}

template <std::size_t Count>
std::size_t goal_word(const GoalJson& value, std::string_view key,
                      const std::array<std::string_view, Count>& words) {
  const auto found = std::ranges::find(words, value.is_string() ? value.get<std::string>() : "");
  if (found == words.end()) refuse("a goal's {} must be one of {}", key, fmt::join(words, ", "));
  return static_cast<std::size_t>(found - words.begin());
}

GoalJson one_or_many(const GoalJson& value) {
  return value.is_array() ? value : GoalJson::array({value});
}

Target parse_target(const GoalJson& value) {
  if (value.is_string() && !value.get_ref<const std::string&>().empty())
    return {.place = value.get<std::string>()};
  if (value.is_number()) return {.vertex = goal_count(value, "vertex")};
  if (!value.is_object() || !value.contains("vertex")) {
    refuse(R"(a goal's target must be a place's name, a vertex, or {{"vertex": N, "along": M}})");
  }
  return {.vertex = goal_count(value["vertex"], "vertex"),
          .along = value.contains("along") ? goal_number(value["along"], "along") : 0};
}

RouteStep parse_step(const GoalJson& json) {
  using enum RouteStep::Kind;
  constexpr double kUsualTimeout = 60;
  if (!json.is_object() || json.contains("vertex")) return {.target = parse_target(json)};
  const auto* const word =
      std::ranges::find_if(kStepWords, [&](std::string_view key) { return json.contains(key); });
  if (word == kStepWords.end())
    refuse("a step must be a place, or have one of {}", fmt::join(kStepWords, ", "));
  RouteStep step{.kind = static_cast<RouteStep::Kind>(word - kStepWords.begin())};
  if (step.kind == ask) step.seconds = kUsualTimeout;
  for (const auto& [key, value] : json.items()) {
    if (key != *word && (step.kind != ask || !is_one_of(key, {"with", "timeout", "optional"})))
      refuse("a {} step takes no {}; each action is a step of its own", *word, excerpt(key));
    if (key == "to") step.target = parse_target(value);
    if (key == "cover" || key == "ask") step.name = goal_text(value, key);
    if (key == "wait" || key == "timeout") step.seconds = goal_number(value, key);
    if (key == "face") step.yaw = goal_number(value, key);
    if (key == "with") step.details = value.dump();
    if (key == "optional") step.is_optional = goal_switch(value, key);
  }
  return step;
}

GoalKind parse_goal_kind(const GoalJson& json) {
  std::string choices;
  for (int i = 0; i < kGoalKinds; ++i) {
    const auto kind = static_cast<GoalKind>(i);
    if (json.contains("do") && json["do"] == name_of(kind)) return kind;
    choices += fmt::format("{}{}", i > 0 ? ", " : "", name_of(kind));
  }
  refuse(R"(a goal needs "do", with one of {})", choices);
}

void parse_facing(const GoalJson& value, Goal& goal) {
  const bool is_name = goal.kind == GoalKind::name;
  if (value == "along" || value == "against") {
    goal.turned_about = value == "against";
  } else if (is_name && value == "any") {
    goal.faces_any_way = true;
  } else if (is_name && value.is_number()) {
    goal.yaw = value.get<double>();
  } else {
    refuse("a goal's facing must be along or against{}",
           is_name ? ", any, or a heading in radians" : "");
  }
}

/// False for a key that is not a timetable's.
bool parse_timetable(const std::string& key, const GoalJson& value, Timetable& timetable) {
  if (key == "every") timetable.every = goal_number(value, key);
  if (key == "from") timetable.from = parse_time_of_day(goal_text(value, key));
  if (key == "until") timetable.until = parse_time_of_day(goal_text(value, key));
  if (key == "zone") timetable.zone = goal_text(value, key);
  if (key == "days") {
    timetable.days = 0;
    for (const GoalJson& day : one_or_many(value))
      timetable.days |= 1U << goal_word(day, key, kDayWords);
  }
  return is_one_of(key, {"every", "from", "until", "zone", "days"});
}

void parse_goal_field(const std::string& key, const GoalJson& value, Goal& goal) {
  if (goal.kind == GoalKind::schedule && parse_timetable(key, value, goal.timetable)) return;
  const auto read_from = [&](const auto& fields, const auto& read) {
    for (const auto& [name, member] : fields) {
      if (name == key) goal.*member = read(value, key);
    }
  };
  read_from(kRuleSwitches, goal_switch);
  read_from(kGoalSwitches, goal_switch);
  read_from(kGoalTexts, goal_text);
  read_from(kGoalNumbers, goal_number);
  if (key == "id") goal.id = goal_count(value, key);
  if (key == "facing") parse_facing(value, goal);
  if (key == "laps") goal.laps = static_cast<int>(goal_count(value, key));
  if (key == "goal") goal.cancels = goal_count(value, key);
  if (key == "seconds" && goal.kind == GoalKind::close) goal.within = goal_number(value, key);
  if (key == "seconds" && goal.kind == GoalKind::wait) goal.seconds = goal_number(value, key);
  if (key == "turn_rate") goal.turn_rate = goal_number(value, key);
  if (key == "gate") goal.gate = goal_text(value, key);
  if (key == "if_blocked")
    goal.if_blocked = static_cast<IfBlocked>(goal_word(value, key, kIfBlockedWords));
  if (key == "until" || key == "deadline")
    goal.until =
        value.is_string() ? parse_date_time(value.get<std::string>()) : goal_number(value, key);
  if (key == "tags") {
    goal.tags.emplace();
    for (const GoalJson& tag : one_or_many(value)) goal.tags->push_back(goal_text(tag, "tag"));
  }
  if (key == "steps") {
    for (const GoalJson& step : one_or_many(value)) goal.steps.push_back(parse_step(step));
    if (goal.steps.empty()) refuse("a goal's steps must not be empty");
  }
}

Goal parse_goal(const GoalJson& json) {
  Goal goal{.kind = parse_goal_kind(json)};
  for (const auto& [key, value] : json.items()) {
    if (key == "do" || value.is_null()) continue;
    // A misspelt "to" must not send the robot somewhere else.
    if (!takes_key(goal.kind, key))
      refuse("a {} goal takes no {}", name_of(goal.kind), excerpt(key));
    if (key == "route" && value == GoalJson("")) refuse("a goal's route must not be empty");
    if (key == key_of_targets(goal.kind)) {
      for (const GoalJson& item : one_or_many(value)) goal.targets.push_back(parse_target(item));
    } else {
      parse_goal_field(key, value, goal);
    }
  }
  return goal;
}

}  // namespace

std::vector<Goal> parse_goals(std::string_view json) {
  JsonCursor cursor(json);  // It bounds the nesting, and names the column of a fault
  cursor.skip_value();
  cursor.expect_end();
  const GoalJson parsed = GoalJson::parse(json, nullptr, false);
  if (parsed.is_discarded()) refuse("the goals are not valid JSON");
  std::vector<Goal> goals;
  for (const GoalJson& item : one_or_many(parsed)) goals.push_back(parse_goal(item));
  return goals;
}

}  // namespace retrace::formats
