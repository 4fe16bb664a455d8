#include "retrace/formats/goal_file.hpp"

#include "retrace/core/error.hpp"
#include "retrace/formats/json_lines.hpp"
#include "retrace/formats/text/words.hpp"

namespace retrace::formats {
namespace {

Json target_as_json(const Yaml& node) {
  if (node.is_mapping()) {
    node.allow_only({"vertex", "along"});
    const std::optional<Yaml> along = node.find("along");
    return JsonObject()
        .add("vertex", node.at("vertex").number())
        .add("along", along ? along->number() : 0);
  }
  if (parse_count(node.text())) return json_of(node.number());
  return json_of(node.text());
}

/// YAML has no types, so whatever reads as a number or as true or false is one.
Json plain_as_json(const Yaml& node) {
  if (node.is_list()) return json_list(node.items(), plain_as_json);
  if (node.is_mapping()) {
    JsonObject json;
    for (const Yaml& member : node.members()) json.add(member.key(), plain_as_json(member));
    return json;
  }
  const std::string text = node.text();
  if (is_one_of(lowercase(text), {"true", "false"})) return json_of(node.boolean());
  const std::optional<double> number = parse_number(text);
  return number && std::isfinite(*number) ? json_of(*number) : json_of(text);
}

std::vector<Yaml> items_or_itself(const Yaml& node) {
  return node.is_list() ? node.items() : std::vector{node};
}

Json step_as_json(const Yaml& node);

Json field_as_json(const Yaml& node, std::string_view kind) {
  const std::string& key = node.key();
  const auto word = [](const Yaml& item) { return lowercase(item.text()); };
  if (key == "steps") return json_list(node.items(), step_as_json);
  if (key == "with") return plain_as_json(node);
  if (key == "tags")
    return json_list(items_or_itself(node), [](const Yaml& tag) { return tag.text(); });
  if (key == "days") return json_list(items_or_itself(node), word);
  if (key == "to" && kind == "step") return target_as_json(node);
  if (is_one_of(key, {"near", "at", "through"}) || (key == "to" && kind != "rename"))
    return json_list(items_or_itself(node), target_as_json);
  if (is_one_of(key, {"merge", "off", "replace", "urgent", "charger", "one_way", "no_turning",
                      "no_reversing", "no_leaving", "optional"}))
    return json_of(node.boolean());
  if (is_one_of(key, {"id", "laps", "seconds", "goal", "left", "right", "speed", "turn_rate",
                      "within", "every", "wait", "face", "timeout"}))
    return json_of(node.number());
  if (is_one_of(key, {"facing", "until", "deadline"}) && parse_number(node.text()))
    return json_of(node.number());
  return json_of(is_one_of(key, {"do", "facing", "if_blocked"}) ? word(node) : node.text());
}

Json step_as_json(const Yaml& node) {
  if (!node.is_mapping() || node.find("vertex")) return target_as_json(node);
  node.allow_only({"to", "cover", "wait", "face", "ask", "with", "timeout", "optional"});
  JsonObject json;
  for (const Yaml& member : node.members()) json.add(member.key(), field_as_json(member, "step"));
  return json;
}

Goal goal_of(const Yaml& node, const JsonObject& json) {
  try {
    return parse_goals(json.str()).at(0);
  } catch (const InputError& error) {
    node.refuse(std::string("is unusable: ") + error.what());
  }
}

}  // namespace

Goal read_goal(const Yaml& node, std::string_view own_key) {
  node.allow_only({own_key,        "do",         "id",    "key",        "to",        "near",
                   "at",           "through",    "laps",  "seconds",    "goal",      "name",
                   "merge",        "left",       "right", "speed",      "turn_rate", "facing",
                   "replace",      "route",      "steps", "if_blocked", "urgent",    "deadline",
                   "within",       "charger",    "tags",  "gate",       "one_way",   "no_turning",
                   "no_reversing", "no_leaving", "until", "every",      "from",      "days",
                   "zone",         "action",     "fault", "off"});
  const std::string kind = lowercase(node.at("do").text());
  JsonObject json;
  for (const Yaml& member : node.members()) {
    if (member.key() == "do" || member.key() != own_key)
      json.add(member.key(), field_as_json(member, kind));
  }
  return goal_of(node, json);
}

std::vector<RouteStep> read_steps(const Yaml& list) {
  return goal_of(
             list,
             JsonObject().add("do", "route").add("steps", json_list(list.items(), step_as_json)))
      .steps;
}

}  // namespace retrace::formats
