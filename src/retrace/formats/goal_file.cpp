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

}  // namespace

Goal read_goal(const Yaml& node, std::string_view own_key) {
  node.allow_only({own_key, "id", "to", "near", "at", "through", "laps", "seconds", "goal", "name",
                   "merge", "left", "right", "speed", "turn_rate", "facing", "do"});
  JsonObject json;
  json.add("do", lowercase(node.at("do").text()));
  for (const char* key : {"to", "near", "at", "through"}) {
    const std::optional<Yaml> value = node.find(key);
    if (!value) continue;
    json.add(key,
             json_list(value->is_list() ? value->items() : std::vector{*value}, target_as_json));
  }
  for (const char* key : {"id", "laps", "seconds", "goal", "left", "right", "speed", "turn_rate"}) {
    if (const std::optional<Yaml> value = node.find(key)) json.add(key, value->number());
  }
  if (const std::optional<Yaml> name = node.find("name")) json.add("name", name->text());
  if (const auto facing = node.find("facing")) json.add("facing", lowercase(facing->text()));
  if (const std::optional<Yaml> merge = node.find("merge")) json.add("merge", merge->boolean());
  try {
    return parse_goals(json.str()).at(0);
  } catch (const InputError& error) {
    node.refuse(std::string("is unusable: ") + error.what());
  }
}

}  // namespace retrace::formats
