#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "retrace/core/pose2.hpp"

// What a fleet's master control says to a robot, in the terms of VDA 5050. Positions are in the
// site frame.

namespace retrace {

enum class Blocking {
  none,  ///< The robot may drive meanwhile
  soft,  ///< It stands, and may do other actions
  hard   ///< It stands, and does nothing else
};

struct FleetAction {
  std::string id;
  std::string type;
  Blocking blocking = Blocking::none;
  std::string details;  ///< Its parameters as one JSON object, for the payload; or empty
  /// Those of them that are plain values, for the actions that Retrace does itself.
  std::map<std::string, std::string> texts;
  std::map<std::string, double> numbers;
  /// Where a map is to be had. It may hold a password, so it is in none of the above, and is never
  /// written anywhere.
  std::string link;

  std::string text(const std::string& key) const {
    return texts.contains(key) ? texts.at(key) : "";
  }
  std::optional<double> number(const std::string& key) const {
    return numbers.contains(key) ? std::optional(numbers.at(key)) : std::nullopt;
  }
};

struct OrderNode {
  std::string id;
  std::uint32_t sequence = 0;
  bool is_released = false;
  std::vector<FleetAction> actions;
  std::optional<Vec2> position;
  std::string map;  ///< With a position
  std::optional<double> yaw;
  double tolerance = 0;  ///< m and rad; 0 takes the robot's own
  double yaw_tolerance = 0;
};

struct OrderEdge {
  /// Left and right are as seen on the way from its start to its end, m.
  struct Corridor {
    double left = 0;
    double right = 0;
    bool bounds_body = false;  ///< And not only the origin
  };

  std::string id;
  std::uint32_t sequence = 0;
  bool is_released = false;
  std::vector<FleetAction> actions;
  std::optional<double> speed;
  std::optional<double> turn_rate;
  std::optional<double> height;
  std::optional<bool> reverses;
  bool may_turn = true;
  std::optional<Corridor> corridor;
  std::vector<Vec2> line;  ///< What the master takes the way to be, if it says
};

/// Each edge lies between the node of its own index and the next.
struct Order {
  std::string id;
  std::uint32_t update = 0;
  std::vector<OrderNode> nodes;
  std::vector<OrderEdge> edges;
  /// As from version 2.1, in which an edge with no corridor allows no detour.
  bool knows_corridors = false;
};

struct FleetError {
  std::string type;  ///< As the specification spells it
  std::string cause;
  std::map<std::string, std::string> references;

  friend bool operator==(const FleetError&, const FleetError&) = default;
};

/// It has only one of these.
struct FleetMessage {
  std::optional<Order> order;
  std::vector<FleetAction> instant_actions;
  std::optional<FleetError> refusal;  ///< Of a message that could not be used
};

/// One of the maps that a master has handed out.
struct MapEdition {
  std::string id;
  std::string version;
  std::string file;  ///< Its name in the folder of such maps

  friend bool operator==(const MapEdition&, const MapEdition&) = default;
};

/// What has come from the fleet since the last observation.
struct FleetNews {
  std::vector<FleetMessage> messages;
  std::optional<bool> is_connected;
  /// The actions on maps that have ended, by id, with their faults; empty for one that is done.
  std::map<std::string, std::string> outcomes;
  /// The navigator is to be replaced after this step, by one on that map.
  std::optional<MapEdition> next_map;

  bool is_empty() const {
    return messages.empty() && !is_connected && outcomes.empty() && !next_map;
  }
};

}  // namespace retrace
