#include "retrace/formats/fleet/records.hpp"

#include <nlohmann/json.hpp>

#include "retrace/formats/fleet/field.hpp"

namespace retrace::formats {
namespace {

constexpr int kMapListVersion = 1;

template <typename Enum>
const char* word_of(Enum value, std::initializer_list<const char*> words) {
  return words.begin()[static_cast<int>(value)];
}

JsonObject texts_json(const std::map<std::string, std::string>& texts) {
  JsonObject json;
  for (const auto& [key, text] : texts) json.add(key, text);
  return json;
}

JsonObject node_json(const OrderNode& node) {
  JsonObject json;
  json.add("nodeId", node.id)
      .add("sequenceId", node.sequence)
      .add("released", node.is_released)
      .add("actions", json_list(node.actions, action_json));
  if (!node.position) return json;
  return json.add("nodePosition", JsonObject()
                                      .add("x", node.position->x)
                                      .add("y", node.position->y)
                                      .add("mapId", node.map)
                                      .add_if("theta", node.yaw)
                                      .add("allowedDeviationXY", node.tolerance)
                                      .add("allowedDeviationTheta", node.yaw_tolerance));
}

JsonObject edge_json(const OrderEdge& edge, const OrderNode& from, const OrderNode& to) {
  JsonObject json;
  json.add("edgeId", edge.id)
      .add("sequenceId", edge.sequence)
      .add("released", edge.is_released)
      .add("startNodeId", from.id)
      .add("endNodeId", to.id)
      .add("actions", json_list(edge.actions, action_json))
      .add_if("maxSpeed", edge.speed)
      .add_if("maxRotationSpeed", edge.turn_rate)
      .add_if("maxHeight", edge.height)
      .add("rotationAllowed", edge.may_turn);
  if (edge.reverses) json.add("orientation", *edge.reverses ? kPi : 0.0);
  if (const auto& corridor = edge.corridor)
    json.add("corridor",
             JsonObject()
                 .add("leftWidth", corridor->left)
                 .add("rightWidth", corridor->right)
                 .add("corridorRefPoint", corridor->bounds_body ? "CONTOUR" : "KINEMATICCENTER"));
  if (edge.line.empty()) return json;
  const auto point_json = [](Vec2 point) {
    return JsonObject().add("x", point.x).add("y", point.y);
  };
  return json.add("trajectory",
                  JsonObject().add("controlPoints", json_list(edge.line, point_json)));
}

JsonObject fault_json(const FleetError& error) {
  return JsonObject()
      .add("type", error.type)
      .add("cause", error.cause)
      .add("about", texts_json(error.references));
}

FleetError read_fault(const Field& error) {
  return {error.at("type").text(), error.at("cause").text(), error.at("about").texts()};
}

JsonObject edition_json(const MapEdition& map) {
  return JsonObject().add("id", map.id).add("version", map.version).add("file", map.file);
}

MapEdition read_edition(const Field& map) {
  MapEdition edition{map.at("id").text(), map.at("version").text(), map.at("file").text()};
  if (edition.file.find('/') != std::string::npos)
    map.at("file").refuse("must be a name, and no path");
  return edition;
}

JsonObject message_json(const FleetMessage& message) {
  JsonObject json;
  if (message.order) json.add("order", order_json(*message.order));
  if (message.refusal) json.add("refusal", fault_json(*message.refusal));
  return json.add("actions", json_list(message.instant_actions, action_json));
}

JsonObject action_state_json(const ActionState& state) {
  return action_json(state.action)
      .add("scope", word_of(state.scope, {"instant", "node", "edge"}))
      .add("sequence", state.sequence)
      .add("due", state.is_due)
      .add("stage", word_of(state.stage, {"waiting", "running", "finished", "failed"}))
      .add("result", state.result)
      .add("answered", state.is_answered);
}

ActionState read_action_state(const Field& state) {
  return {.action = read_action(state),
          .scope = static_cast<ActionScope>(state.at("scope").choice({"instant", "node", "edge"})),
          .sequence = state.at("sequence").count(),
          .is_due = state.at("due").boolean(),
          .stage = static_cast<ActionStage>(
              state.at("stage").choice({"waiting", "running", "finished", "failed"})),
          .result = state.at("result").text(),
          .is_answered = state.at("answered").boolean()};
}

}  // namespace

JsonObject action_json(const FleetAction& action) {
  JsonObject json;
  json.add("actionId", action.id)
      .add("actionType", action.type)
      .add("blockingType", word_of(action.blocking, {"NONE", "SOFT", "HARD"}));
  if (action.details.empty()) return json;
  JsonList parameters;
  const nlohmann::json details = Field::parse(action.details);
  for (const auto& member : details.items())
    parameters.add(JsonObject().add("key", member.key()).add("value", Json{member.value().dump()}));
  return json.add("actionParameters", parameters);
}

JsonObject order_json(const Order& order) {
  JsonList edges;
  for (std::size_t i = 0; i < order.edges.size(); ++i)
    edges.add(edge_json(order.edges[i], order.nodes.at(i), order.nodes.at(i + 1)));
  return JsonObject()
      .add("version", order.knows_corridors ? "2.1.0" : "2.0.0")
      .add("orderId", order.id)
      .add("orderUpdateId", order.update)
      .add("nodes", json_list(order.nodes, node_json))
      .add("edges", edges);
}

JsonObject news_json(const FleetNews& news) {
  JsonObject json;
  json.add("messages", json_list(news.messages, message_json))
      .add_if("connected", news.is_connected);
  if (!news.outcomes.empty()) json.add("outcomes", texts_json(news.outcomes));
  return news.next_map ? json.add("next_map", edition_json(*news.next_map)) : json;
}

FleetNews parse_news(std::string_view json) {
  const nlohmann::json document = Field::parse(json);
  const Field root(document);
  FleetNews news;
  for (const Field& field : root.at("messages").items()) {
    FleetMessage& message = news.messages.emplace_back();
    if (const std::optional<Field> order = field.find("order")) message.order = read_order(*order);
    if (const std::optional<Field> refusal = field.find("refusal"))
      message.refusal = read_fault(*refusal);
    for (const Field& action : field.at("actions").items())
      message.instant_actions.push_back(read_action(action));
  }
  if (const std::optional<Field> connected = root.find("connected"))
    news.is_connected = connected->boolean();
  if (const std::optional<Field> outcomes = root.find("outcomes"))
    news.outcomes = outcomes->texts();
  if (const std::optional<Field> map = root.find("next_map")) news.next_map = read_edition(*map);
  return news;
}

JsonObject commission_json(const Commission& commission) {
  return JsonObject()
      .add("order", order_json(commission.order))
      .add("passed_first", commission.has_passed_first)
      .add("last_node", commission.last_node)
      .add("last_sequence", commission.last_sequence)
      .add("actions", json_list(commission.actions, action_state_json))
      .add("errors", json_list(commission.errors, fault_json))
      .add("pause", commission.pause)
      .add("charging", commission.is_charging)
      .add("earlier_orders", json_list(commission.earlier_orders, std::identity()))
      .add("earlier_actions", json_list(commission.earlier_actions, std::identity()));
}

Commission parse_commission(std::string_view json) {
  const nlohmann::json document = Field::parse(json);
  const Field root(document, "fleet");
  Commission commission{.order = read_order(root.at("order")),
                        .has_passed_first = root.at("passed_first").boolean(),
                        .last_node = root.at("last_node").text(),
                        .last_sequence = root.at("last_sequence").count(),
                        .pause = root.at("pause").text(),
                        .is_charging = root.at("charging").boolean()};
  for (const Field& state : root.at("actions").items())
    commission.actions.push_back(read_action_state(state));
  for (const Field& error : root.at("errors").items())
    commission.errors.push_back(read_fault(error));
  for (const Field& id : root.at("earlier_orders").items())
    commission.earlier_orders.push_back(id.text());
  for (const Field& id : root.at("earlier_actions").items())
    commission.earlier_actions.push_back(id.text());
  if (commission.is_active() && commission.order.nodes.empty())
    root.refuse("has actions of no node");
  return commission;
}

JsonObject map_list_json(const MapList& list) {
  return JsonObject()
      .add("format", kMapListVersion)
      .add("maps", json_list(list.maps, edition_json))
      .add("enabled", list.enabled)
      .add("downloads", list.downloads);
}

MapList parse_map_list(std::string_view json) {
  const nlohmann::json document = Field::parse(json);
  const Field root(document);
  if (root.at("format").count() > kMapListVersion) root.refuse("is from a newer Retrace");
  MapList list{.enabled = root.at("enabled").text(), .downloads = root.at("downloads").count()};
  for (const Field& map : root.at("maps").items()) list.maps.push_back(read_edition(map));
  if (std::ranges::count(list.maps, list.enabled, &MapEdition::file) != 1)
    root.at("enabled").refuse("must be the file of one of its maps");
  return list;
}

JsonObject fleet_json(const FleetState& fleet) {
  const Commission& work = *fleet.commission;
  JsonObject json;
  json.add("connected", fleet.is_connected)
      .add("commander", word_of(fleet.commander, {"master", "local", "service", "teach"}))
      .add("map", fleet.map_id)
      .add("last_node", work.last_node);
  if (!work.errors.empty()) json.add("error", work.errors.back().cause);
  if (!work.is_active()) return json;
  const std::vector<OrderNode>& nodes = work.order.nodes;
  const auto horizon = std::ranges::find(nodes, false, &OrderNode::is_released);
  return json.add("order", JsonObject()
                               .add("id", work.order.id)
                               .add("update", work.order.update)
                               .add("released_to", std::prev(horizon)->id)
                               .add("to", nodes.back().id));
}

}  // namespace retrace::formats
