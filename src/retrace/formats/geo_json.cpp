#include "retrace/formats/geo_json.hpp"

#include <GeographicLib/LocalCartesian.hpp>

#include "retrace/core/checked.hpp"
#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/text/json_writer.hpp"
#include "retrace/map/display.hpp"
#include "retrace/map/spans.hpp"

namespace retrace::formats {
namespace {

GeoPoint on_earth(const GeographicLib::LocalCartesian& frame, Vec2 point) {
  GeoPoint place;
  double height = 0;
  frame.Reverse(point.x, point.y, 0, place.latitude, place.longitude, height);
  return place;
}

Vec2 from_above(Vec3 point) { return {point.x, point.y}; }

}  // namespace

Pose2 layout_on_earth(const GeoAnchor& anchor, const map::Layout& layout) {
  return Pose2{.yaw = anchor.yaw} * layout[anchor.vertex].planar().inverse();
}

GeoAnchor anchor_between(const PoseGraph& graph, const map::Layout& layout, Spot first,
                         GeoPoint at_first, Spot second, GeoPoint at_second) {
  constexpr double kLeastBaseline = 2;
  constexpr double kReceiverError = 10;
  const GeographicLib::LocalCartesian frame(at_first.latitude, at_first.longitude);
  Vec3 far;
  frame.Forward(at_second.latitude, at_second.longitude, 0, far.x, far.y, far.z);
  const Vec2 origin = from_above(map::position_of(graph, layout, first));
  const Vec2 baseline = from_above(map::position_of(graph, layout, second)) - origin;
  const double on_ground = norm(from_above(far));
  if (std::min(on_ground, norm(baseline)) < kLeastBaseline ||
      std::abs(on_ground - norm(baseline)) > kReceiverError + 0.1 * norm(baseline)) {
    refuse("the places are {:.1f} m apart on the map and {:.1f} m on Earth, which fixes no heading",
           norm(baseline), on_ground);
  }
  const Pose2 T_earth_layout =
      Pose2{.yaw = angle_of(from_above(far)) - angle_of(baseline)} * Pose2{-origin};
  const Pose2 vertex = T_earth_layout * layout[first.vertex].planar();
  const auto [latitude, longitude] = on_earth(frame, vertex.position);
  return {.vertex = first.vertex, .latitude = latitude, .longitude = longitude, .yaw = vertex.yaw};
}

std::string network_geojson(const PoseGraph& graph, const map::Layout& layout) {
  const GeoAnchor& anchor = checked(graph.anchor());
  const GeographicLib::LocalCartesian frame(anchor.latitude, anchor.longitude);
  const Pose2 T_earth_layout = layout_on_earth(anchor, layout);
  const auto coordinates = [&](Spot spot) {
    const GeoPoint place =
        on_earth(frame, T_earth_layout * from_above(map::position_of(graph, layout, spot)));
    return JsonList(8).add(place.longitude, place.latitude);
  };
  JsonList features;
  const auto add = [&](const char* type, const JsonList& geometry, const JsonObject& properties) {
    features.add(JsonObject()
                     .add("type", "Feature")
                     .add("properties", properties)
                     .add("geometry", JsonObject().add("type", type).add("coordinates", geometry)));
  };
  for (const RunId run : map::taught_runs(graph)) {
    for (const Span& span : map::spans_left(graph, run)) {
      JsonList line;
      line.add(coordinates(span.from));
      for (VertexId id = span.from.vertex + 1; id <= span.to.vertex; ++id)
        line.add(coordinates({id}));
      add("LineString", line.add(coordinates(span.to)),
          JsonObject(2).add("run", run).add("length", map::length_of(graph, span)));
    }
  }
  for (const auto& [name, spot] : graph.places()) {
    add("Point", coordinates(spot), JsonObject().add("name", name));
  }
  return JsonObject().add("type", "FeatureCollection").add("features", features).str() + '\n';
}

}  // namespace retrace::formats
