#include "retrace/formats/fleet/messages.hpp"
#include "retrace/links/fleet/reports.hpp"

namespace retrace::fleet {
namespace {

formats::JsonList parameters_of(Deed deed) {
  formats::JsonList list;
  const auto add = [&list](const char* type, bool is_optional,
                           std::initializer_list<const char*> keys) {
    for (const char* key : keys)
      list.add(formats::JsonObject()
                   .add("key", key)
                   .add("valueDataType", type)
                   .add("isOptional", is_optional));
  };
  if (deed >= Deed::download_map && deed <= Deed::delete_map)
    add("STRING", false, {"mapId", "mapVersion"});
  if (deed == Deed::download_map) {
    add("STRING", false, {"mapDownloadLink"});
    add("STRING", true, {"mapHash"});
  } else if (deed == Deed::init_position) {
    add("NUMBER", true, {"x", "y", "theta"});
    add("STRING", true, {"mapId", "lastNodeId"});
  } else if (deed == Deed::wait) {
    add("NUMBER", false, {"seconds"});
  } else if (deed == Deed::payload) {
    add("NUMBER", true, {"timeout"});
    add("BOOL", true, {"optional"});
  }
  return list;
}

formats::JsonObject features_of(const FleetOptions& work) {
  std::vector<std::string> types(kDeedNames.begin(), kDeedNames.end());
  for (const std::string& type : work.payload_actions()) {
    if (std::ranges::count(types, type) == 0) types.push_back(type);
  }
  const auto action_json = [](const std::string& type) {
    const Deed deed = deed_of({.type = type});
    formats::JsonList scopes;
    if (allows(ActionScope::instant, deed)) scopes.add("INSTANT");
    if (allows(ActionScope::node, deed)) scopes.add("NODE");
    if (allows(ActionScope::edge, deed)) scopes.add("EDGE");
    return formats::JsonObject()
        .add("actionType", type)
        .add("actionScopes", scopes)
        .add("actionParameters", parameters_of(deed));
  };
  constexpr std::array kOptional{"nodes.nodePosition",
                                 "nodes.nodePosition.theta",
                                 "nodes.nodePosition.allowedDeviationXY",
                                 "nodes.nodePosition.allowedDeviationTheta",
                                 "nodes.actions.actionParameters",
                                 "edges.maxSpeed",
                                 "edges.maxHeight",
                                 "edges.maxRotationSpeed",
                                 "edges.orientation",
                                 "edges.rotationAllowed",
                                 "edges.length",
                                 "edges.corridor",
                                 "edges.corridor.corridorRefPoint",
                                 "edges.actions.actionParameters"};
  const auto optional_json = [](const std::string& name) {
    return formats::JsonObject().add("parameter", "order." + name).add("support", "SUPPORTED");
  };
  return formats::JsonObject()
      .add("optionalParameters", formats::json_list(kOptional, optional_json))
      .add("agvActions", formats::json_list(types, action_json));
}

formats::JsonObject limits_of(const Options& options) {
  using formats::JsonObject;
  constexpr double kUsualStep = 0.1;
  return JsonObject()
      .add("maxStringLens", JsonObject()
                                .add("msgLen", formats::kFleetMessageBytes)
                                .add("idLen", formats::kFleetIdBytes))
      .add("maxArrayLens", JsonObject()
                               .add("order.nodes", formats::kOrderNodes)
                               .add("order.edges", formats::kOrderNodes - 1)
                               .add("node.actions", formats::kActionsInList)
                               .add("edge.actions", formats::kActionsInList)
                               .add("instantActions", formats::kActionsInList)
                               .add("trajectory.controlPoints", formats::kTrajectoryPoints))
      .add("timing", JsonObject()
                         .add("minOrderInterval", kUsualStep)
                         .add("minStateInterval", kUsualStep)
                         .add("defaultStateInterval", options.state_period)
                         .add("visualizationInterval", options.position_period));
}

}  // namespace

formats::JsonObject factsheet_message(formats::JsonObject header, const Robot& robot,
                                      const Options& options, const FleetOptions& work) {
  using formats::JsonList;
  using formats::JsonObject;
  const Vec2 size = robot.footprint.high() - robot.footprint.low();
  const auto corner_json = [](Vec2 corner) {
    return JsonObject().add("x", corner.x).add("y", corner.y);
  };
  const JsonObject outline =
      JsonObject()
          .add("set", "body")
          .add("polygonPoints", formats::json_list(robot.footprint.corners(), corner_json));
  return header
      .add("typeSpecification", JsonObject()
                                    .add("seriesName", options.series)
                                    .add("agvKinematic", robot.is_car() ? "THREEWHEEL" : "DIFF")
                                    .add("agvClass", "CARRIER")
                                    .add("maxLoadMass", 0)
                                    .add("localizationTypes", JsonList().add("NATURAL"))
                                    .add("navigationTypes", JsonList().add("VIRTUAL_LINE_GUIDED")))
      .add("physicalParameters", JsonObject(4)
                                     .add("speedMin", robot.dead_band)
                                     .add("speedMax", robot.limits.speed)
                                     .add("accelerationMax", robot.limits.accel)
                                     .add("decelerationMax", robot.limits.accel)
                                     .add("heightMin", robot.height)
                                     .add("heightMax", robot.height)
                                     .add("width", size.y)
                                     .add("length", size.x))
      .add("protocolLimits", limits_of(options))
      .add("protocolFeatures", features_of(work))
      .add("agvGeometry", JsonObject().add("envelopes2d", JsonList().add(outline)))
      .add("loadSpecification", JsonObject());
}

}  // namespace retrace::fleet
