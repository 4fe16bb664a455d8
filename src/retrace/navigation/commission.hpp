#pragma once

#include <algorithm>
#include <array>
#include <deque>
#include <memory>
#include <string_view>

#include "retrace/core/order.hpp"

namespace retrace {

enum class ActionStage { waiting, running, finished, failed };
enum class ActionScope { instant, node, edge };

/// The actions that Retrace does itself. All others are the payload's.
enum class Deed {
  cancel_order,
  start_pause,
  stop_pause,
  init_position,
  state_request,
  factsheet_request,
  download_map,
  enable_map,
  delete_map,
  // These may also be at a node.
  start_charging,
  stop_charging,
  // And these only there.
  wait,
  wait_for_trigger,
  fine_positioning,
  payload
};

inline constexpr std::array<std::string_view, static_cast<int>(Deed::payload)> kDeedNames{
    "cancelOrder",      "startPause",  "stopPause",      "initPosition",   "stateRequest",
    "factsheetRequest", "downloadMap", "enableMap",      "deleteMap",      "startCharging",
    "stopCharging",     "wait",        "waitForTrigger", "finePositioning"};

inline Deed deed_of(const FleetAction& action) {
  return static_cast<Deed>(std::ranges::find(kDeedNames, action.type) - kDeedNames.begin());
}

inline bool allows(ActionScope scope, Deed deed) {
  if (scope == ActionScope::instant) return deed < Deed::wait || deed == Deed::payload;
  return deed >= (scope == ActionScope::node ? Deed::start_charging : Deed::payload);
}

struct ActionState {
  FleetAction action;
  ActionScope scope = ActionScope::instant;
  std::uint32_t sequence = 0;  ///< Of its node or edge
  bool is_due = false;         ///< The robot has reached that
  ActionStage stage = ActionStage::waiting;
  std::string result;
  bool is_answered = false;  ///< One that lasts for its edge runs on after the payload's answer
  double waited = 0;         ///< s

  bool has_ended() const { return stage >= ActionStage::finished; }
  bool lasts_for_edge() const {
    return scope == ActionScope::edge && action.blocking == Blocking::none;
  }
};

/// All that a fleet's master has told the robot to do, and how far it has come.
struct Commission {
  /// What is left of it, from the last node that was passed. Its actions are in `actions`.
  Order order;
  bool has_passed_first = false;  ///< That node; false for an order that is yet to reach one
  std::string last_node;
  std::uint32_t last_sequence = 0;
  std::vector<ActionState> actions;
  std::vector<FleetError> errors;  ///< Since the last order was accepted
  std::string pause;               ///< Why the robot is paused, where the master may end that
  bool is_charging = false;
  /// The latest ids, so that what comes again is not done again.
  std::deque<std::string> earlier_orders;
  std::deque<std::string> earlier_actions;

  /// The index of the first node that has not been passed.
  std::size_t next_node() const { return has_passed_first ? 1 : 0; }
  bool has_nodes_left() const { return next_node() < order.nodes.size(); }
  bool has_base_left() const { return has_nodes_left() && order.nodes[next_node()].is_released; }
  bool is_active() const {
    return has_nodes_left() || std::ranges::any_of(actions, [](const ActionState& state) {
             return state.scope != ActionScope::instant && !state.has_ended();
           });
  }
};

/// Who commands the robot: the master, an operator's hand or goals, a calibration, or a teach.
enum class Commander { master, local, service, teach };

/// What a mission shows of its part in a fleet.
struct FleetState {
  std::shared_ptr<const Commission> commission;  ///< Never null, and a new one for each change
  Commander commander = Commander::master;
  bool is_connected = false;
  std::string map_id;
  std::optional<Pose2> pose;  ///< In the site frame
  double distance_since_node = 0;
  bool is_on_way = false;  ///< Neither a pause nor an action keeps it from driving its order
  bool is_moving = false;
  bool wants_base = false;  ///< It will soon slow for the last released node
  bool is_emergency = false;
};

}  // namespace retrace
