#include <span>

#include "retrace/links/fleet/reports.hpp"

namespace retrace::fleet {
namespace {

using formats::json_list;
using formats::JsonList;
using formats::JsonObject;

const char* status_of(const ActionState& state, bool is_paused) {
  const bool is_payloads = deed_of(state.action) >= Deed::wait;
  if (state.stage == ActionStage::running && is_paused && is_payloads) return "PAUSED";
  return std::array{"WAITING", "RUNNING", "FINISHED", "FAILED"}.at(
      static_cast<std::size_t>(state.stage));
}

JsonList errors_json(const Snapshot& robot) {
  JsonList errors;
  const auto reference_json = [](const auto& reference) {
    return JsonObject()
        .add("referenceKey", reference.first)
        .add("referenceValue", reference.second);
  };
  const auto error_json = [](const std::string& type, const std::string& cause, bool is_fatal) {
    return JsonObject()
        .add("errorType", type)
        .add("errorLevel", is_fatal ? "FATAL" : "WARNING")
        .add("errorDescription", cause);
  };
  for (const auto& [type, cause, references] : robot.fleet.commission->errors)
    errors.add(error_json(type, cause, false)
                   .add("errorReferences", json_list(references, reference_json)));
  for (const auto& [type, cause, needs_person] : robot.troubles)
    errors.add(error_json(type, cause, needs_person));
  return errors;
}

JsonObject battery_json(const Snapshot& robot) {
  const std::optional<BatteryReport>& battery = robot.mission->battery;
  const std::vector<GoalReport>& queue = robot.mission->queue;
  const bool charges_by_goal = !queue.empty() && queue.front().goal.kind == GoalKind::charge &&
                               !robot.mission->route && !robot.mission->is_paused &&
                               robot.fleet.pose;
  JsonObject json(1);
  json.add("batteryCharge", battery ? 100 * battery->level : 100.0)
      .add("charging", robot.fleet.commission->is_charging || charges_by_goal);
  return battery && battery->range
             ? json.add("reach", static_cast<std::uint32_t>(std::min(*battery->range, 1e9)))
             : json;
}

}  // namespace

JsonObject visualization_message(JsonObject header, const Snapshot& robot) {
  // Rounded, pi would lie beyond the range that the specification allows.
  constexpr double kLargestTheta = 3.1415;
  const Pose2 pose = robot.fleet.pose.value_or(Pose2{});
  JsonObject position(4);
  position.add("x", pose.position.x)
      .add("y", pose.position.y)
      .add("theta", std::clamp(pose.yaw, -kLargestTheta, kLargestTheta))
      .add("mapId", robot.fleet.map_id)
      .add("positionInitialized", robot.fleet.pose.has_value());
  if (robot.fleet.pose && std::isfinite(robot.position_sigma))
    position.add("deviationRange", 2 * robot.position_sigma);
  return header.add("agvPosition", position)
      .add("velocity", JsonObject(3)
                           .add("vx", robot.velocity.speed)
                           .add("vy", 0)
                           .add("omega", robot.velocity.turn_rate));
}

JsonObject state_message(JsonObject header, const Snapshot& robot, const formats::MapList& maps) {
  const FleetState& fleet = robot.fleet;
  const Commission& work = *fleet.commission;
  const bool is_paused = robot.mission->is_paused;
  const auto map_json = [&maps](const MapEdition& map) {
    return JsonObject()
        .add("mapId", map.id)
        .add("mapVersion", map.version)
        .add("mapStatus", map.file == maps.enabled ? "ENABLED" : "DISABLED");
  };
  const auto ahead_json = [](const char* key) {
    return [key](const auto& part) {
      return JsonObject()
          .add(key, part.id)
          .add("sequenceId", part.sequence)
          .add("released", part.is_released);
    };
  };
  const auto action_json = [&](const ActionState& state) {
    JsonObject json;
    json.add("actionId", state.action.id)
        .add("actionType", state.action.type)
        .add("actionStatus", status_of(state, is_paused || fleet.is_emergency));
    return state.result.empty() ? json : json.add("resultDescription", state.result);
  };
  const std::span<const OrderNode> nodes = work.order.nodes;
  JsonObject json = visualization_message(std::move(header), robot);
  json.add("maps", json_list(maps.maps, map_json))
      .add("orderId", work.order.id)
      .add("orderUpdateId", work.order.update)
      .add("lastNodeId", work.last_node)
      .add("lastNodeSequenceId", work.last_sequence)
      .add("nodeStates",
           json_list(nodes.subspan(std::min(work.next_node(), nodes.size())), ahead_json("nodeId")))
      .add("edgeStates", json_list(work.order.edges, ahead_json("edgeId")))
      .add("actionStates", json_list(work.actions, action_json))
      .add("driving", fleet.is_moving)
      .add("paused", is_paused)
      .add("newBaseRequest", fleet.wants_base)
      .add("distanceSinceLastNode", formats::json_of(fleet.distance_since_node, 2))
      .add("operatingMode", std::array{"AUTOMATIC", "MANUAL", "SERVICE", "TEACHIN"}.at(
                                static_cast<std::size_t>(fleet.commander)))
      .add("batteryState", battery_json(robot))
      .add("errors", errors_json(robot))
      .add("safetyState", JsonObject()
                              .add("eStop", fleet.is_emergency ? "MANUAL" : "NONE")
                              .add("fieldViolation", robot.is_field_violated));
  if (robot.mission->battery) return json;
  return json.add(
      "information",
      JsonList().add(JsonObject().add("infoType", "batteryUnknown").add("infoLevel", "INFO")));
}

}  // namespace retrace::fleet
