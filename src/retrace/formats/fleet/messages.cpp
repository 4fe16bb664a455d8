#include "retrace/formats/fleet/messages.hpp"

#include <nlohmann/json.hpp>

#include <set>

#include "retrace/formats/fleet/field.hpp"
#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/limits.hpp"
#include "retrace/formats/text/times.hpp"
#include "retrace/formats/text/words.hpp"

namespace retrace::formats {
namespace {

constexpr std::size_t kParameterBytes = 4000;
constexpr double kFar = limits::kCoordinateMetres;
/// Masters round π up, and some count on to a whole turn.
constexpr double kLargestAngle = 2 * kPi + 0.01;

/// A field that is sound, and asks for what Retrace cannot do.
class Unsupported : public InputError {
 public:
  Unsupported(const Field& field, std::string_view cause)
      : InputError(fmt::format("{} {}", field.path(), cause)) {}
};

/// The specification's text, its schemas and its libraries spell some keys differently.
std::optional<Field> either(const Field& object, const std::string& key, const std::string& other) {
  const std::optional<Field> found = object.find(key);
  return found ? found : object.find(other);
}

Vec2 read_point(const Field& point) {
  return {point.at("x").number(-kFar, kFar), point.at("y").number(-kFar, kFar)};
}

std::vector<FleetAction> read_actions(const Field& list) {
  std::vector<FleetAction> actions;
  for (const Field& action : list.items(kActionsInList)) actions.push_back(read_action(action));
  return actions;
}

OrderNode read_node(const Field& field) {
  OrderNode node{.id = field.at("nodeId").id(),
                 .sequence = field.at("sequenceId").count(),
                 .is_released = field.at("released").boolean(),
                 .actions = read_actions(field.at("actions"))};
  const std::optional<Field> position = field.find("nodePosition");
  if (!position) return node;
  node.position = read_point(*position);
  node.map = position->at("mapId").id();
  node.yaw = position->number_at("theta", -kLargestAngle, kLargestAngle);
  if (const std::optional<Field> tolerance =
          either(*position, "allowedDeviationXY", "allowedDeviationXy"))
    node.tolerance = tolerance->number(0, kFar);
  node.yaw_tolerance = std::abs(
      position->number_at("allowedDeviationTheta", -kLargestAngle, kLargestAngle).value_or(0));
  return node;
}

std::optional<bool> read_reversing(const Field& edge) {
  constexpr double kAlong = 0.05;
  const std::optional<Field> orientation = edge.find("orientation");
  if (!orientation) return std::nullopt;
  const double angle = orientation->number(-kLargestAngle, kLargestAngle);
  const std::optional<Field> type = edge.find("orientationType");
  if ((type && type->choice({"TANGENTIAL", "GLOBAL"}) == 1) || std::abs(std::sin(angle)) > kAlong)
    throw Unsupported(*orientation,
                      "must be tangential, and 0 or pi: the robot faces along its way");
  return std::cos(angle) < 0;
}

OrderEdge read_edge(const Field& field) {
  OrderEdge edge{.id = field.at("edgeId").id(),
                 .sequence = field.at("sequenceId").count(),
                 .is_released = field.at("released").boolean(),
                 .actions = read_actions(field.at("actions")),
                 .speed = field.number_at("maxSpeed", 0.01, kFar),
                 .turn_rate = field.number_at("maxRotationSpeed", 0.01, kFar),
                 .height = field.number_at("maxHeight", 0, kFar),
                 .reverses = read_reversing(field)};
  if (const std::optional<Field> may_turn = field.find("rotationAllowed"))
    edge.may_turn = may_turn->boolean();
  if (const std::optional<Field> direction = field.find("direction");
      direction && !direction->text().empty())
    throw Unsupported(*direction, "is for vehicles on a wire; the nodes say which way to take");
  if (const std::optional<Field> corridor = field.find("corridor")) {
    const std::optional<Field> point = corridor->find("corridorRefPoint");
    edge.corridor = {.left = corridor->at("leftWidth").number(0, kFar),
                     .right = corridor->at("rightWidth").number(0, kFar),
                     .bounds_body = point && point->choice({"KINEMATICCENTER", "CONTOUR"}) == 1};
  }
  if (const std::optional<Field> trajectory = field.find("trajectory")) {
    if (trajectory->number_at("degree", 1, kFar).value_or(1) != 1)
      throw Unsupported(*trajectory, "must be of degree 1, and along the taught way");
    for (const Field& point : trajectory->at("controlPoints").items(kTrajectoryPoints))
      edge.line.push_back(read_point(point));
  }
  return edge;
}

void require_chain(const Order& order, const std::vector<Field>& edges) {
  if (!order.nodes.empty() && !order.nodes.front().is_released)
    refuse("the first node must be released");
  if (std::max<std::size_t>(order.nodes.size(), 1) != edges.size() + 1)
    refuse("{} nodes cannot have {} edges between them", order.nodes.size(), edges.size());
  for (std::size_t i = 0; i < edges.size(); ++i) {
    const auto& [from, edge, to] = std::tie(order.nodes[i], order.edges[i], order.nodes[i + 1]);
    if (edges[i].at("startNodeId").text() != from.id || edges[i].at("endNodeId").text() != to.id)
      edges[i].refuse("must lead from the node of its index to the next");
    if (from.sequence >= edge.sequence || edge.sequence >= to.sequence)
      edges[i].refuse("must have a sequenceId between those of its nodes");
    if (edge.is_released != to.is_released || (edge.is_released && !from.is_released))
      edges[i].refuse("must be released just if both its nodes are");
  }
}

void require_distinct_actions(const Order& order) {
  std::set<std::string> ids;
  const auto add = [&ids](const auto& holder) {
    for (const FleetAction& action : holder.actions) {
      if (!ids.insert(action.id).second) refuse("two actions have the id {}", excerpt(action.id));
    }
  };
  std::ranges::for_each(order.nodes, add);
  std::ranges::for_each(order.edges, add);
}

void read_header(const Field& message, const std::string& manufacturer, const std::string& serial,
                 FleetEnvelope& envelope) {
  for (const char* key : {"headerId", "orderId", "orderUpdateId"}) {
    const std::optional<Field> field = message.find(key);
    if (field && field->value().is_number_unsigned())
      envelope.references[key] = field->value().dump();
    if (field && field->value().is_string())
      envelope.references[key] = field->text().substr(0, kFleetIdBytes);
  }
  if (const std::optional<Field> number = message.find("headerId")) number->count();
  for (const auto& [key, own] :
       {std::pair("manufacturer", manufacturer), std::pair("serialNumber", serial)}) {
    if (const std::optional<Field> field = message.find(key); field && field->text() != own)
      field->refuse("must be " + own);
  }
  if (const std::optional<Field> version = message.find("version")) {
    if (!version->text().starts_with("2.")) version->refuse("must be 2.0 or 2.1");
    envelope.minor_version = version->text().starts_with("2.0") ? 0 : 1;
  }
  if (const std::optional<Field> stamp = message.find("timestamp")) {
    const std::string text = stamp->text();
    try {
      envelope.sent_at = parse_date_time(text);
    } catch (const InputError&) {
      envelope.sent_at = 0;  // A master with no date is heard, unless age counts
    }
  }
}

}  // namespace

FleetAction read_action(const Field& action) {
  const std::optional<Field> type = either(action, "actionType", "actionName");
  FleetAction read{.id = action.at("actionId").id(),
                   .type = (type ? *type : action.at("actionType")).id(),
                   .blocking = static_cast<Blocking>(
                       action.at("blockingType").choice({"NONE", "SOFT", "HARD"}))};
  const std::optional<Field> parameters = action.find("actionParameters");
  if (!parameters) return read;
  nlohmann::json details = nlohmann::json::object();
  for (const Field& parameter : parameters->items()) {
    const std::string key = parameter.at("key").id();
    if (key == "mapDownloadLink") {
      read.link = parameter.at("value").text();
      continue;
    }
    const nlohmann::json& value = details[key] = parameter.value().value("value", nlohmann::json());
    if (!value.is_primitive() || value.is_null()) continue;
    // A layout file can give a value only as text.
    const std::string& text = read.texts[key] =
        value.is_string() ? value.get<std::string>() : value.dump();
    if (const std::optional<double> number = parse_number(text);
        number && std::abs(*number) <= kFar)
      read.numbers[key] = *number;
  }
  if (!details.empty()) read.details = details.dump();
  if (read.details.size() > kParameterBytes)
    parameters->refuse(fmt::format("may have {} bytes at the most", kParameterBytes));
  return read;
}

Order read_order(const Field& order) {
  const std::optional<Field> version = order.find("version");
  Order read{.id = order.at("orderId").text(),
             .update = order.at("orderUpdateId").count(),
             .knows_corridors = version && !version->text().starts_with("2.0")};
  const std::vector<Field> edges = order.at("edges").items();
  for (const Field& node : order.at("nodes").items()) read.nodes.push_back(read_node(node));
  for (const Field& edge : edges) read.edges.push_back(read_edge(edge));
  require_chain(read, edges);
  require_distinct_actions(read);
  if (const std::optional<Field> zones = order.find("zoneSetId"); zones && !zones->text().empty())
    throw Unsupported(*zones, "cannot be used: the robot knows no zones");
  return read;
}

FleetEnvelope parse_fleet_message(FleetTopic topic, std::string_view text,
                                  const std::string& manufacturer, const std::string& serial) {
  FleetEnvelope envelope{.references = {{"topic", name_of(topic)}}};
  try {
    if (text.size() > kFleetMessageBytes) refuse("it has over {} bytes", kFleetMessageBytes);
    const nlohmann::json json = Field::parse(text);
    const Field message(json);
    read_header(message, manufacturer, serial, envelope);
    if (topic == FleetTopic::order) {
      message.at("orderId").id();
      if (message.at("nodes").items(kOrderNodes).empty()) refuse("an order needs a node");
      envelope.message.order = read_order(message);
    } else {
      const std::optional<Field> actions = either(message, "actions", "instantActions");
      envelope.message.instant_actions = read_actions(actions ? *actions : message.at("actions"));
    }
  } catch (const Unsupported& error) {
    envelope.refuse("orderError", error.what());
  } catch (const InputError& error) {
    envelope.refuse("validationError", fmt::format("the message cannot be used: {}", error.what()));
  }
  return envelope;
}

}  // namespace retrace::formats
