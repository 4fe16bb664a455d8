#include "retrace/navigation/mission/fleet/dispatch.hpp"

#include <fmt/format.h>

#include <utility>

#include "retrace/core/checked.hpp"
#include "retrace/map/roadmap.hpp"
#include "retrace/navigation/driving/cruising_speed.hpp"

namespace retrace::navigation {

void Dispatch::heed(const FleetNews& news, const Tick& tick, Commander commander) {
  constexpr double kCreeping = 0.02;
  still_for_ = std::abs(tick.actuators.speed) > kCreeping ? 0 : still_for_ + tick.period;
  since_node_ += std::abs(tick.actuators.speed) * tick.period;
  is_connected_ = news.is_connected.value_or(is_connected_);
  commander_ = commander;
  if (commander != Commander::master) {
    call_off("the operator has taken the robot over");
    outcome_.reset();
    if (!commission().last_node.empty() && still_for_ == 0) ledger_.change().last_node.clear();
  }
  for (const auto& [id, fault] : news.outcomes) take_answer(id, fault);
  for (const FleetMessage& message : news.messages) {
    ledger_.amend();  // A master that repeats itself has missed the answer
    if (message.refusal) ledger_.report(*message.refusal);
    if (message.order) take(*message.order);
    for (const FleetAction& action : message.instant_actions) take_instant(action);
  }
  try {
    map::unless_late([this] { prepare_trip(); });
  } catch (const InputError& error) {
    abandon(error);
  }
  for (std::size_t i = 0; i < commission().actions.size(); ++i) work_on(i, tick);
  watch_charging(tick);
  if (commission().last_node.empty()) name_nearest_node();
  if (!commission().is_active() && !outcome_ && !commission().order.nodes.empty() &&
      commander == Commander::master && !legs_.empty()) {
    ledger_.note("done");
    legs_.clear();
    outcome_ = halt(DriveState::waiting, "waiting for the fleet's next order");
  }
}

std::optional<Whereabouts> Dispatch::whereabouts() const {
  if (!has_ways() || commander_ == Commander::teach || !means_.site->tracking().is_placed())
    return std::nullopt;
  return means_.site->whereabouts();
}

const map::SiteFrame& Dispatch::frame() {
  if (!frame_ || !frame_->is_current()) {
    const Map& map = means_.site->access().map();
    frame_.emplace(map, means_.options.fleet.T_site_map, robot_in_taught_frame(map, means_.robot));
  }
  return *frame_;
}

/// Begins a trip to the next node at which the robot must stand, or lengthens the one under way.
void Dispatch::prepare_trip() {
  if (!commission().has_base_left() || means_.agenda.is_paused) return;
  if (ledger_.holding_action() != nullptr) return;
  const std::optional<Whereabouts> robot = whereabouts();
  if (!robot) return;
  if (legs_.empty()) legs_ = itinerary().legs_of(commission().order, robot->stance.spot);
  if (!trip_ && commission().has_passed_first) {
    ledger_.reach(commission().order.edges.front().sequence);
    if (ledger_.holding_action() != nullptr) return;
  }
  const std::vector<OrderNode>& nodes = commission().order.nodes;
  const std::pair end(nodes[next_halt()].sequence, next_halt() + 1 == nodes.size());
  if (trip_ && end == trip_end_) return;

  const Journey* journey = trip_ ? trip_->journey() : nullptr;
  const std::optional<Spot> beneath =
      journey != nullptr ? std::optional(journey->stance().spot) : std::nullopt;
  if (trip_) {
    trip_->renew();
  } else {
    trip_ = std::make_unique<RepeatTask>(
        *means_.site, means_.gates, [this](const Whereabouts&) { return trip_to(next_halt()); });
  }
  trip_end_ = end;
  trip_->set_off_by(
      pass_what_is_near(beneath.value_or(legs_[commission().next_node()].from)).vertex);
}

/// A route to a node that the robot is all but at would make it back up. Returns where it then is.
Spot Dispatch::pass_what_is_near(Spot spot) {
  constexpr double kAllButThere = 0.25;
  const PoseGraph& graph = means_.site->graph();
  while (next_halt() > commission().next_node()) {
    const Spot node = legs_[commission().next_node()].stop.spot;
    if (node < graph.moved(spot, -kAllButThere) || graph.moved(spot, kAllButThere) < node) break;
    pass_node();
    spot = legs_[commission().next_node()].from;
  }
  return spot;
}

std::size_t Dispatch::next_halt() const {
  const Order& order = commission().order;
  std::size_t halt = commission().next_node();
  while (halt + 1 < order.nodes.size() && order.nodes[halt + 1].is_released &&
         !legs_[halt].must_turn && !ledger_.must_stand_at(order.nodes[halt].sequence) &&
         !ledger_.must_stand_at(order.edges[halt].sequence))
    ++halt;
  return halt;
}

Trip Dispatch::trip_to(std::size_t halt) const {
  const std::vector<OrderNode>& nodes = commission().order.nodes;
  // The master has kept these ways free, and no others.
  Trip trip{.if_blocked = IfBlocked::wait};
  for (std::size_t i = commission().next_node(); i <= halt; ++i)
    trip.stops.push_back({legs_[i].stop, nodes[i].sequence});
  Station station = legs_[halt].station;
  const bool only_waits = halt + 1 < nodes.size() && !ledger_.must_stand_at(nodes[halt].sequence);
  if (legs_[halt].yaw || only_waits) station.yaw = legs_[halt].yaw;
  if (station.yaw && std::abs(std::cos(*station.yaw)) > 0.5)
    trip.stops.back().stop.turned_about = std::cos(*station.yaw) < 0;
  trip.station = station;
  return trip;
}

void Dispatch::pass_node() {
  Commission& work = ledger_.change();
  Order& order = work.order;
  if (std::exchange(work.has_passed_first, true)) {
    order.nodes.erase(order.nodes.begin());
    order.edges.erase(order.edges.begin());
    legs_.pop_front();
  }
  work.last_node = order.nodes.front().id;
  work.last_sequence = order.nodes.front().sequence;
  since_node_ = 0;
  ledger_.reach(trip_ ? order.edges.front().sequence : work.last_sequence);
}

Proposal Dispatch::drive(const Observation& observation, const Tick& tick, Status& status,
                         MissionState& state) {
  Proposal proposal;
  try {
    proposal = trip_->step(observation, tick, status, state);
  } catch (const InputError& error) {
    abandon(error);
    return {checked(outcome_)};
  }
  if (state.robot) means_.chronicle.set_place(*state.robot);
  const Order& order = commission().order;
  if (const Journey* journey = trip_->journey()) {
    const std::size_t next = trip_->choice()->next_stop(journey->stops_reached()).number;
    while (order.nodes[commission().next_node()].sequence < next) pass_node();
  }
  Command& command = proposal.command;
  if (command.state == DriveState::arrived) {
    trip_.reset();
    pass_node();
    command = halt(DriveState::driving, "");
  }
  const std::optional<double> most =
      commission().has_passed_first && trip_ ? order.edges.front().turn_rate : std::nullopt;
  if (most && std::abs(command.turn_rate) > *most) {
    const double share = *most / std::abs(command.turn_rate);
    command.speed *= share;
    command.turn_rate *= share;
  }
  return proposal;
}

void Dispatch::abandon(const InputError& error) {
  trip_.reset();
  legs_.clear();
  const auto* refusal = dynamic_cast<const OrderRefusal*>(&error);
  ledger_.drop_order(
      "failed", refusal != nullptr ? refusal->error() : FleetError{"noRouteError", error.what()});
  outcome_ =
      halt(DriveState::stopped, fmt::format("the fleet's order has failed: {}", error.what()));
}

void Dispatch::call_off(const std::string& cause) {
  if (!commission().is_active() && ledger_.holding_action() == nullptr) return;
  trip_.reset();
  legs_.clear();
  ledger_.drop_order("cancelled", FleetError{"orderError", cause});
}

void Dispatch::require_free() const {
  if (is_under_way(Deed::enable_map, ActionStage::running))
    throw InputError("the fleet is switching the robot's map");
  if (commission().is_active() || ledger_.holding_action() != nullptr)
    throw InputError("the fleet commands the robot; cancel its order first");
}

std::optional<Command> Dispatch::standing() const {
  if (commander_ != Commander::master) return std::nullopt;
  const auto wait = [](std::string reason) { return halt(DriveState::waiting, std::move(reason)); };
  if (const ActionState* state = ledger_.holding_action())
    return wait("waiting for the action " + state->action.type);
  if (commission().has_base_left()) return halt(DriveState::driving, "");
  const char* cut_off = is_connected_ ? "" : ", and its broker cannot be reached";
  if (commission().has_nodes_left())
    return wait(fmt::format("waiting for the fleet to release the way{}", cut_off));
  return outcome_;
}

// A master begins each order at the last node, so a robot that has had none says where it stands.
void Dispatch::name_nearest_node() {
  constexpr double kMoved = 0.1;
  if (commander_ != Commander::master || commission().is_active() || still_for_ < kAtRestAfter)
    return;
  const std::optional<Whereabouts> robot = whereabouts();
  if (!robot) return;
  const Vec2 here = frame().pose_of(*robot).position;
  const std::uint64_t revision = means_.site->graph().revision();
  if (nameless_ && nameless_->second == revision && distance(nameless_->first, here) < kMoved)
    return;
  nameless_ = {here, revision};
  double least = means_.options.fleet.node_distance;
  for (const map::RoadNode& node : map::roadmap_of(means_.site->graph()).nodes) {
    // Of two that are about as near, a master is likelier to know the place.
    const double gap =
        distance(here, frame().pose_of(node.spot).position) - (node.is_place ? 0.1 : 0);
    if (gap >= least) continue;
    least = gap;
    nameless_.reset();
    ledger_.change().last_node = node.id;
    since_node_ = 0;
  }
}

void Dispatch::describe(MissionState& state) {
  // From asking to having it, for a master on a busy network, s.
  constexpr double kNotice = 4;
  const double speed = cruising_speed_of(means_.robot, means_.options);
  const std::vector<OrderNode>& nodes = commission().order.nodes;
  double base = trip_ ? state.distance_left : 0;
  for (std::size_t i = commission().next_node(); i < legs_.size() && nodes[i].is_released; ++i) {
    if (!trip_ || !state.route || nodes[i].sequence > trip_end_.first) base += legs_[i].length;
  }
  const bool has_horizon = !nodes.empty() && !nodes.back().is_released;
  describe_actions(state);
  FleetState& fleet = state.fleet.emplace(FleetState{
      .commission = ledger_.snapshot(),
      .commander = commander_,
      .is_connected = is_connected_,
      .map_id = means_.options.fleet.map_id,
      .distance_since_node = since_node_,
      .is_on_way = may_drive(),
      .is_moving = still_for_ < kAtRestAfter,
      .wants_base =
          has_horizon && base < kNotice * speed + square(speed) / means_.robot.limits.accel,
      .is_emergency = is_emergency_});
  if (state.robot && state.robot->vertex < means_.site->graph().vertices().size())
    fleet.pose = frame().pose_of(*state.robot);
}

bool Dispatch::note_sent(const Command& command, bool is_emergency) {
  if (command.speed != 0 || command.turn_rate != 0) still_for_ = 0;
  return std::exchange(is_emergency_, is_emergency) != is_emergency;
}

}  // namespace retrace::navigation
