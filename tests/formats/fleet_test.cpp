#include <array>

#include "retrace/formats/fleet/messages.hpp"
#include "retrace/formats/fleet/records.hpp"
#include "support/refusal.hpp"

namespace retrace::formats {
namespace {

constexpr std::string_view kWholeOrder = R"({
  "headerId": 4, "timestamp": "2027-01-31T22:00:00.12Z", "version": "2.1.0",
  "manufacturer": "Acme", "serialNumber": "7", "orderId": "1", "orderUpdateId": 3,
  "nodes": [
    {"nodeId": "a", "sequenceId": 0, "released": true, "nodePosition": null, "actions": [
      {"actionId": "p", "actionType": "pick", "blockingType": "SOFT", "actionParameters": [
        {"key": "height", "value": "0.4"}, {"key": "ids", "value": [1, 2]},
        {"key": "mapDownloadLink", "value": "https://me:hunter2@maps/1"}]}]},
    {"nodeId": "b", "sequenceId": 2, "released": false, "actions": [],
     "nodePosition": {"x": 1.5, "y": -2, "theta": 3.1416, "mapId": "site", "allowedDeviationXy": 0.7}}],
  "edges": [
    {"edgeId": "e", "sequenceId": 1, "released": false, "startNodeId": "a", "endNodeId": "b",
     "actions": [], "maxSpeed": 0.5, "orientation": -3.1416, "rotationAllowed": false,
     "corridor": {"leftWidth": 1, "rightWidth": 2, "corridorRefPoint": "CONTOUR"},
     "trajectory": {"degree": 1, "controlPoints": [{"x": 0, "y": 0}, {"x": 1.5, "y": -2}]}}]})";

FleetMessage order_with(std::string_view from = "{", std::string_view to = "{") {
  std::string text(kWholeOrder);
  text.replace(text.find(from), from.size(), to);
  return parse_fleet_message(FleetTopic::order, text, "Acme", "7").message;
}

TEST(FleetMessages, AnOrderComesBackFromARecordingWholeButForItsLinks) {
  const std::string recorded = news_json({.messages = {order_with()}}).str();
  EXPECT_EQ(recorded.find("hunter2"), std::string::npos);
  const Order order = parse_news(recorded).messages.at(0).order.value_or(Order{});
  ASSERT_EQ(order.edges.size(), 1);
  EXPECT_TRUE(order.knows_corridors);
  const FleetAction& pick = order.nodes[0].actions.at(0);
  EXPECT_EQ(pick.blocking, Blocking::soft);
  EXPECT_EQ(pick.details, R"({"height":"0.4","ids":[1,2]})");
  EXPECT_EQ(pick.number("height"), 0.4);
  EXPECT_EQ(order.nodes[1].position, (Vec2{1.5, -2}));
  EXPECT_EQ(order.nodes[1].tolerance, 0.7);
  const OrderEdge& edge = order.edges[0];
  EXPECT_EQ(std::tuple(edge.speed, edge.reverses, edge.may_turn, edge.line.size()),
            std::tuple(0.5, true, false, 2));
  EXPECT_EQ(edge.corridor.value_or(OrderEdge::Corridor{}).right, 2);
}

TEST(FleetMessages, EachFlawIsNamedWithTheOrderThatHasIt) {
  const std::vector<std::array<std::string_view, 3>> flaws{
      {R"("2.1.0")", R"("1.1.0")", "validationError: the message cannot be used: version"},
      {R"("Acme")", R"("Other")", "manufacturer must be Acme"},
      {R"("orderUpdateId": 3)", R"("orderUpdateId": 2.5)", "whole number"},
      {R"("released": true)", R"("released": "true")", "nodes[0].released must be true or false"},
      {R"("released": true)", R"("released": false)", "first node must be released"},
      {R"(1, "released": false)", R"(1, "released": true)", "edges[0] must be released just if"},
      {R"("sequenceId": 1)", R"("sequenceId": 2)", "sequenceId between"},
      {R"("endNodeId": "b")", R"("endNodeId": "c")", "edges[0] must lead from"},
      {R"("SOFT")", R"("soft")", "NONE, SOFT, HARD"},
      {R"("x": 1.5)", R"("x": 1e300)", "nodes[1].nodePosition.x must be a number"},
      {R"("maxSpeed": 0.5)", R"("maxSpeed": 0)", "maxSpeed"},
      {R"("actions": [],)",
       R"("actions": [{"actionId": "p", "actionName": "drop", "blockingType": "NONE"}],)",
       "two actions"},
      {"-3.1416", "1.57", "orderError: edges[0].orientation"},
      {R"("degree": 1)", R"("degree": 3)", "orderError: edges[0].trajectory"},
      {R"("maxSpeed")", R"("direction": "left", "maxSpeed")", "orderError: edges[0].direction"},
      {R"("nodes")", R"("zoneSetId": "z", "nodes")", "orderError: zoneSetId"}};
  for (const auto& [from, to, words] : flaws) {
    const FleetMessage message = order_with(from, to);
    FleetError error = message.refusal.value_or(FleetError{});
    EXPECT_FALSE(message.order) << words;
    EXPECT_NE((error.type + ": " + error.cause).find(words), std::string::npos) << error.cause;
    EXPECT_EQ(error.references["orderId"], "1");
  }
}

TEST(FleetMessages, AListOfMapsNamesNoFileElsewhere) {
  const auto list_with = [](const char* file, const char* enabled) {
    return [=] {
      parse_map_list(map_list_json({.maps = {{"site", "2", file}}, .enabled = enabled}).str());
    };
  };
  EXPECT_NO_THROW(list_with("1.retrace", "1.retrace")());
  EXPECT_TRUE(testing::refuses(list_with("../a", "../a"), "no path"));
  EXPECT_TRUE(testing::refuses(list_with("1.retrace", "2.retrace"), "one of its maps"));
}

}  // namespace
}  // namespace retrace::formats
