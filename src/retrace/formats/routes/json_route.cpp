#include <nlohmann/json.hpp>

#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/limits.hpp"
#include "retrace/formats/routes/mission.hpp"
#include "retrace/formats/text/words.hpp"

namespace retrace::formats {
namespace {

using JsonTree = nlohmann::json;

/// The parser would build the whole depth before anything could object.
void check_json_nesting(std::string_view text) {
  int depth = 0;
  bool in_string = false;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char letter = text[i];
    if (letter == '\\') ++i;
    if (letter == '"') in_string = !in_string;
    if (in_string) continue;
    if (letter == '[' || letter == '{') ++depth;
    if (letter == ']' || letter == '}') --depth;
    if (depth > limits::kNesting) refuse("the JSON nests deeper than {}", limits::kNesting);
  }
}

const JsonTree& member(const JsonTree& object, const char* key) {
  const auto found = object.find(key);
  if (found == object.end()) refuse("\"{}\" is missing", key);
  return *found;
}

const JsonTree::array_t& as_list(const JsonTree& value) {
  if (!value.is_array()) refuse("{} stands where a list is needed", value.type_name());
  return value.get_ref<const JsonTree::array_t&>();
}

double as_number(const JsonTree& value) {
  if (value.is_string()) {
    refuse("the text {} stands where a number is needed",
           excerpt(value.get_ref<const std::string&>()));
  }
  if (!value.is_number()) refuse("{} stands where a number is needed", value.type_name());
  return value.get<double>();
}

double number_at(const JsonTree& list, std::size_t index) {
  if (index >= as_list(list).size()) refuse("a position has too few numbers");
  return list[index].is_null() ? NAN : as_number(list[index]);
}

GeoPoint geojson_point(const JsonTree& position) {
  return valid_place({.latitude = number_at(position, 1), .longitude = number_at(position, 0)});
}

GeoTrack geojson_line(const JsonTree& positions) {
  GeoTrack track;
  for (const JsonTree& position : as_list(positions)) track.push_back(geojson_point(position));
  return track;
}

struct GeoJsonShapes {
  std::vector<GeoTrack> lines;
  std::vector<GeoTrack> outlines;
  GeoTrack points;

  void collect(const JsonTree& object) {
    if (object.is_null()) return;
    const JsonTree& type_name = member(object, "type");
    const std::string type = type_name.is_string() ? type_name.get<std::string>() : "";
    if (type == "Feature") return collect(member(object, "geometry"));
    if (type == "FeatureCollection" || type == "GeometryCollection") {
      std::size_t number = 0;
      for (const JsonTree& part :
           as_list(member(object, type[0] == 'F' ? "features" : "geometries"))) {
        at_place(fmt::format("feature {}", ++number), [&] { collect(part); });
      }
      return;
    }
    if (!is_one_of(type, {"Point", "MultiPoint", "LineString", "MultiLineString", "Polygon",
                          "MultiPolygon"})) {
      refuse("{} is no GeoJSON type", excerpt(type));
    }
    const JsonTree& coordinates = member(object, "coordinates");
    const JsonTree::array_t& parts = as_list(coordinates);
    if (type == "LineString") lines.push_back(geojson_line(coordinates));
    if (type == "Polygon" && !parts.empty()) outlines.push_back(geojson_line(parts[0]));
    if (type == "Point") points.push_back(geojson_point(coordinates));
    for (const JsonTree& part : parts) {
      if (type == "MultiLineString") lines.push_back(geojson_line(part));
      if (type == "MultiPoint") points.push_back(geojson_point(part));
    }
  }
};

GeoFile geojson_file(const JsonTree& root) {
  GeoJsonShapes shapes;
  shapes.collect(root);
  if (shapes.lines.empty()) shapes.lines = shapes.outlines;
  if (shapes.lines.empty()) shapes.lines = {shapes.points};
  return {.format = "GeoJSON", .tracks = shapes.lines};
}

void follow_plan_items(const JsonTree& items, const std::optional<GeoPoint>& home,
                       GeoTrack& track) {
  std::size_t number = 0;
  for (const JsonTree& item : as_list(items)) {
    at_place(fmt::format("item {}", ++number), [&] {
      if (item.contains("TransectStyleComplexItem")) {
        return follow_plan_items(member(item["TransectStyleComplexItem"], "Items"), home, track);
      }
      if (item.contains("complexItemType"))
        refuse("only surveys and corridor scans list their waypoints");
      // Early versions keep the position apart from the other parameters.
      const bool is_apart = item.contains("coordinate");
      const JsonTree& values = member(item, is_apart ? "coordinate" : "params");
      const std::size_t first = is_apart ? 0 : 4;
      follow_item({.command = as_number(member(item, "command")),
                   .frame = as_number(member(item, "frame")),
                   .point = {.latitude = number_at(values, first),
                             .longitude = number_at(values, first + 1)}},
                  home, track);
    });
  }
}

GeoFile plan_file(const JsonTree& mission) {
  std::optional<GeoPoint> home;
  if (const auto position = mission.find("plannedHomePosition"); position != mission.end()) {
    home = {.latitude = number_at(*position, 0), .longitude = number_at(*position, 1)};
  }
  GeoTrack track;
  follow_plan_items(member(mission, "items"), home, track);
  return {.format = "QGroundControl plan", .tracks = {track}};
}

}  // namespace

GeoFile parse_json_route(std::string_view text) {
  check_json_nesting(text);
  JsonTree root;
  try {
    root = JsonTree::parse(text, nullptr, true, true);
  } catch (const JsonTree::exception& error) {
    const std::string_view cause = error.what();
    constexpr std::size_t kShown = 160;
    refuse("is not valid JSON: {}", cause.substr(cause.find(' ') + 1, kShown));
  }
  if (root.contains("mission")) return plan_file(root["mission"]);
  if (root.contains("type")) return geojson_file(root);
  refuse("is neither GeoJSON, a QGroundControl plan, nor lines of observations with a \"t\"");
}

}  // namespace retrace::formats
