#include <fmt/format.h>

#include "retrace/map/names.hpp"
#include "retrace/map/roadmap.hpp"
#include "retrace/navigation/mission/fleet/dispatch.hpp"

// The specification's figure 8. Nothing changes until an order has passed every check.

namespace retrace::navigation {
namespace {

constexpr std::size_t kMostNodesAhead = 500;

[[noreturn]] void refuse_order(const char* type, std::string cause) {
  throw OrderRefusal({type, std::move(cause)});
}

}  // namespace

void Dispatch::take(Order order) {
  const Order& present = commission().order;
  const bool is_update = order.id == present.id;
  if (is_update && order.update == present.update) return;
  const Order heading{.id = order.id, .update = order.update};
  try {
    require_takeable(order);
    require_known_actions(order);
    is_update&& commission().is_active() ? stitch(std::move(order)) : begin(std::move(order));
  } catch (const OrderRefusal& refusal) {
    ledger_.report(about_order(refusal.error(), heading));
  } catch (const InputError& error) {
    ledger_.report(about_order({"orderError", error.what()}, heading));
  }
}

void Dispatch::require_takeable(const Order& order) const {
  const Commission& work = commission();
  if (order.nodes.size() != order.edges.size() + 1 || !order.nodes.front().is_released)
    refuse_order("validationError", "an order needs a released node, and an edge between each two");
  const OrderNode& first = order.nodes.front();
  if (order.id == work.order.id) {
    if (order.update < work.order.update)
      refuse_order("orderUpdateError",
                   fmt::format("the robot has update {} already", work.order.update));
    const auto horizon = std::ranges::find(work.order.nodes, false, &OrderNode::is_released);
    const OrderNode last =
        work.is_active() ? *std::prev(horizon) : OrderNode{work.last_node, work.last_sequence};
    if (first.id != last.id || first.sequence != last.sequence)
      refuse_order("orderUpdateError",
                   fmt::format("an update must begin at node {}, with the sequenceId {}",
                               map::in_quotes(last.id), last.sequence));
  } else if (std::ranges::count(work.earlier_orders, order.id) > 0) {
    refuse_order("orderUpdateError",
                 "the robot has had an order of that id, and has gone on to others");
  } else if (work.is_active() || is_under_way(Deed::cancel_order, ActionStage::waiting)) {
    refuse_order("orderError",
                 fmt::format("order {} has not ended", map::in_quotes(work.order.id)));
  }
  if (commander_ != Commander::master) refuse_order("orderError", "an operator commands the robot");
  if (is_under_way(Deed::enable_map,
                   work.is_active() ? ActionStage::running : ActionStage::waiting))
    refuse_order("orderError", "the robot's map is being switched");
  if (!has_ways()) refuse_order("noRouteError", "the map is empty");
  if (means_.robot.footprint.is_point())
    refuse_order("orderError", "the robot file has no footprint");
}

void Dispatch::require_known_actions(const Order& order) const {
  const bool is_update = order.id == commission().order.id;
  const OrderNode& joint = order.nodes.front();
  const auto require = [&](const std::vector<FleetAction>& actions, ActionScope scope) {
    for (const FleetAction& action : actions) {
      // Only the node at which an update begins is sent twice.
      const auto has_its_id = [&](const ActionState& state) {
        return state.action.id == action.id &&
               (state.scope == ActionScope::instant
                    ? !state.has_ended() || is_update
                    : is_update && state.sequence <= joint.sequence && &actions != &joint.actions);
      };
      std::string cause = why_unable(action, scope);
      if (std::ranges::any_of(commission().actions, has_its_id))
        cause = fmt::format("an earlier action has the id {}", map::in_quotes(action.id));
      if (!cause.empty())
        throw OrderRefusal({"orderError", std::move(cause), {{"actionId", action.id}}});
    }
  };
  for (const OrderNode& node : order.nodes) require(node.actions, ActionScope::node);
  for (const OrderEdge& edge : order.edges) require(edge.actions, ActionScope::edge);
}

void Dispatch::begin(Order order) {
  constexpr double kOnNode = 0.05;
  const std::optional<Whereabouts> robot = whereabouts();
  if (!robot) refuse_order("noRouteError", "the robot does not know where it is");
  const Pose2 here = frame().pose_of(*robot);
  OrderNode& first = order.nodes.front();
  const double reach = std::max(first.tolerance, means_.options.fleet.node_distance);
  // After a cancel the first node may be wherever the robot has stopped, even beside the way.
  const bool is_where_it_stands = first.position &&
                                  !map::node_called(means_.site->graph(), first.id) &&
                                  distance(*first.position, here.position) <= reach;
  if (is_where_it_stands) first.position = frame().pose_of(robot->stance.spot).position;

  std::deque<Leg> legs = itinerary().legs_of(order, robot->stance.spot);
  const double gap =
      is_where_it_stands ? 0 : distance(here.position, itinerary().position_of(legs.front()));
  if (gap > reach)
    throw OrderRefusal({"noRouteError",
                        fmt::format("the robot stands {:.2f} m from the first node", gap),
                        {{"nodeId", first.id}}});
  const double turn = first.yaw ? std::abs(wrap_angle(*first.yaw - here.yaw)) : 0;
  const bool faces_right = !legs.front().yaw || turn <= std::max(first.yaw_tolerance, 0.2);
  const bool only_sets_off = first.actions.empty() && order.nodes.size() > 1;
  const bool is_on_first =
      faces_right && (only_sets_off || gap <= std::max(first.tolerance, kOnNode));
  const std::size_t next = is_on_first ? 1 : 0;
  if (next < legs.size()) itinerary().require_drivable(order, legs, next, stance_for(legs[next]));

  Commission& work = ledger_.change();
  if (order.id != work.order.id) {
    if (!work.order.id.empty()) remember_id(work.earlier_orders, work.order.id);
    std::erase_if(work.actions, [](const ActionState& state) { return state.has_ended(); });
  }
  accept(std::move(order), std::move(legs), false);
  if (is_on_first) pass_node();
}

void Dispatch::stitch(Order order) {
  const Commission& work = commission();
  const auto base = std::ranges::count(work.order.nodes, true, &OrderNode::is_released);
  // The node that both have keeps what the first said of it, but may gain actions.
  OrderNode joint = work.order.nodes[base - 1];
  joint.actions = std::move(order.nodes.front().actions);
  order.nodes.front() = std::move(joint);
  order.nodes.insert(order.nodes.begin(), work.order.nodes.begin(),
                     work.order.nodes.begin() + base - 1);
  order.edges.insert(order.edges.begin(), work.order.edges.begin(),
                     work.order.edges.begin() + base - 1);
  if (order.nodes.size() > kMostNodesAhead)
    refuse_order("orderError",
                 fmt::format("the robot holds {} nodes at the most", kMostNodesAhead));

  const std::optional<Whereabouts> robot = whereabouts();
  std::deque<Leg> legs =
      itinerary().legs_of(order, robot ? std::optional(robot->stance.spot) : std::nullopt);
  // A junction's spot is where the robot came to it, which the way on no longer tells.
  if (!legs_.empty()) legs.front() = legs_.front();
  const std::size_t next = work.next_node();
  if (next < legs.size()) itinerary().require_drivable(order, legs, next, stance_for(legs[next]));

  std::erase_if(ledger_.change().actions, [&](const ActionState& state) {
    return state.scope != ActionScope::instant && state.sequence > order.nodes[base - 1].sequence;
  });
  accept(std::move(order), std::move(legs), work.has_passed_first);
  if (work.has_passed_first) ledger_.reach(work.last_sequence);
}

void Dispatch::accept(Order order, std::deque<Leg> legs, bool has_passed_first) {
  ledger_.take_actions(order);
  Commission& work = ledger_.change();
  const bool is_new = order.id != work.order.id;
  work.order = std::move(order);
  work.has_passed_first = has_passed_first;
  work.errors.clear();
  legs_ = std::move(legs);
  outcome_.reset();
  if (is_new) ledger_.note("begins, to " + work.order.nodes.back().id);
}

/// Empty for a robot that is lost, which may yet be given more of its order.
std::optional<Stance> Dispatch::stance_for(const Leg& next) const {
  if (!whereabouts()) return std::nullopt;
  if (const Journey* journey = trip_ ? trip_->journey() : nullptr) return journey->stance();
  return means_.site->whereabouts_by(next.from.vertex).stance;
}

}  // namespace retrace::navigation
