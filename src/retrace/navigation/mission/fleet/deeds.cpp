#include <fmt/format.h>

#include "retrace/core/checked.hpp"
#include "retrace/map/names.hpp"
#include "retrace/map/roadmap.hpp"
#include "retrace/navigation/mission/fleet/dispatch.hpp"

namespace retrace::navigation {
namespace {

constexpr std::size_t kMostInstantAtOnce = 32;

bool is_asked_of_payload(const ActionState& state) {
  const Deed deed = deed_of(state.action);
  return state.stage == ActionStage::running && !state.is_answered &&
         (deed == Deed::payload || deed == Deed::wait_for_trigger);
}

}  // namespace

void Dispatch::take_instant(const FleetAction& action) {
  const Commission& work = commission();
  const auto is_same = [&action](const ActionState& state) { return state.action.id == action.id; };
  if (std::ranges::count(work.earlier_actions, action.id) > 0 ||
      std::ranges::any_of(work.actions, is_same))
    return;
  const auto is_open = [](const ActionState& state) {
    return state.scope == ActionScope::instant && !state.has_ended();
  };
  std::string cause = why_unable(action, ActionScope::instant);
  // No number of others may keep a master from stopping the robot.
  if (deed_of(action) > Deed::start_pause &&
      static_cast<std::size_t>(std::ranges::count_if(work.actions, is_open)) >= kMostInstantAtOnce)
    cause = "too many others are under way";
  if (deed_of(action) == Deed::payload && commander_ != Commander::master)
    cause = "an operator commands the robot";
  ledger_.add_instant(action);
  const std::size_t index = work.actions.size() - 1;
  // At once, since the next of the master's messages may count on it.
  cause.empty() ? work_on(index, {.period = 0}) : ledger_.end(index, cause);
}

std::string Dispatch::why_unable(const FleetAction& action, ActionScope scope) const {
  const Deed deed = deed_of(action);
  const std::string type = map::in_quotes(action.type);
  if (deed == Deed::payload &&
      std::ranges::count(means_.options.fleet.payload_actions(), action.type) == 0)
    return fmt::format(
        "the robot knows no action {}; the setting fleet.actions lists its payload's", type);
  if (!allows(scope, deed)) {
    constexpr std::array kWhere{"at once", "at a node", "on an edge"};
    return fmt::format("the action {} cannot be done {}", type,
                       kWhere.at(static_cast<std::size_t>(scope)));
  }
  if (deed == Deed::wait && !(action.number("seconds").value_or(-1) >= 0))
    return "a wait needs its seconds";
  return "";
}

bool Dispatch::is_under_way(Deed deed, ActionStage least) const {
  return std::ranges::any_of(commission().actions, [=](const ActionState& state) {
    return !state.has_ended() && state.stage >= least && deed_of(state.action) == deed;
  });
}

bool Dispatch::is_ready_for(const ActionState& state) const {
  const Deed deed = deed_of(state.action);
  const bool is_at_rest = still_for_ >= kAtRestAfter;
  if (deed == Deed::enable_map)
    return is_at_rest && !is_emergency_ && commander_ == Commander::master &&
           !commission().has_base_left() && ledger_.holding_action() == nullptr &&
           !is_under_way(Deed::enable_map, ActionStage::running) &&
           !is_under_way(Deed::download_map, ActionStage::waiting);
  if (state.scope == ActionScope::instant && deed != Deed::payload) return true;
  const bool may_move = deed == Deed::payload && state.action.blocking == Blocking::none;
  return !means_.agenda.is_paused && !is_emergency_ && (may_move || is_at_rest);
}

void Dispatch::work_on(std::size_t index, const Tick& tick) {
  ActionState& state = means_.agenda.fleet.actions[index];
  if (!state.is_due || state.has_ended()) return;
  const Deed deed = deed_of(state.action);
  const bool is_new = state.stage == ActionStage::waiting;
  if (is_new && (!is_ready_for(state) || !ledger_.may_begin(index))) return;
  state.stage = ActionStage::running;
  if (!means_.agenda.is_paused && !is_emergency_ && !is_new) state.waited += tick.period;
  Outcome outcome;
  if (deed == Deed::cancel_order) {
    outcome = cancel_order(is_new);
  } else if (!state.lasts_for_edge()) {
    outcome = perform(state.action, state.waited);
  }
  if (outcome) return ledger_.end(index, *outcome);
  if (is_new) ledger_.change();
}

Dispatch::Outcome Dispatch::perform(const FleetAction& action, double waited) {
  const auto done_if = [](bool is_done) { return is_done ? Outcome("") : std::nullopt; };
  switch (deed_of(action)) {
    case Deed::start_pause:
      if (waited == 0) ledger_.pause("paused by the fleet");
      return done_if(still_for_ >= kAtRestAfter || !means_.agenda.is_paused);
    case Deed::stop_pause:
      return ledger_.resume() ? "" : "the operator has paused the robot, and must resume it";
    case Deed::init_position:
      return init_position(action);
    case Deed::start_charging:
      return start_charging();
    case Deed::stop_charging:
      ledger_.change().is_charging = false;
      return "";
    case Deed::wait:
      return done_if(waited >= action.number("seconds").value_or(0));
    case Deed::state_request:
    case Deed::factsheet_request:
    case Deed::fine_positioning:  // The robot parks at each node where it stands
      return "";
    case Deed::payload: {
      const double timeout = action.number("timeout").value_or(means_.options.fleet.action_timeout);
      return waited > timeout ? Outcome(fmt::format("no answer came within {} s", timeout))
                              : std::nullopt;
    }
    default:  // The payload or the fleet's link will answer
      return std::nullopt;
  }
}

Dispatch::Outcome Dispatch::cancel_order(bool is_new) {
  if (is_new) {
    if (!commission().is_active()) return "the robot has no order";
    trip_.reset();
    legs_.clear();
    ledger_.drop_order("cancelled by the fleet", std::nullopt);
  }
  return still_for_ >= kAtRestAfter || commander_ != Commander::master ? Outcome("") : std::nullopt;
}

// It is a hint, as a `here` is: the scan has the last word.
Dispatch::Outcome Dispatch::init_position(const FleetAction& action) {
  if (const auto hint = hints_.find(action.id); hint != hints_.end()) {
    const std::vector<GoalReport>& ended = means_.agenda.ended;
    const auto report =
        std::ranges::find(ended, hint->second, [](const GoalReport& one) { return one.goal.id; });
    if (report == ended.end()) return std::nullopt;
    hints_.erase(hint);
    if (report->stage == GoalStage::done) ledger_.change().last_node = action.text("lastNodeId");
    return report->reason;
  }
  if (!has_ways()) return "the map is empty";
  if (commander_ != Commander::master) return "an operator commands the robot";
  if (trip_ && whereabouts()) return "the robot is on its way, and knows where it is";
  if (const std::string map = action.text("mapId");
      !map.empty() && map != means_.options.fleet.map_id)
    return fmt::format("the map in use is {}", map::in_quotes(means_.options.fleet.map_id));
  const auto [x, y] = std::pair(action.number("x"), action.number("y"));
  const std::optional<map::RoadNode> node =
      map::node_called(means_.site->graph(), action.text("lastNodeId"));
  if (!(x && y) && !node) return "it needs x and y, or a lastNodeId of the map";
  try {
    const Spot spot = x && y ? frame().nearest({*x, *y}) : checked(node).spot;
    const Pose2 taught = frame().pose_of(spot);
    if (x && y && !(distance(taught.position, {*x, *y}) <= means_.options.corridor + 1))
      return "no taught way lies there";
    Goal here{.kind = GoalKind::here, .targets = {{.vertex = spot.vertex, .along = spot.along}}};
    if (const std::optional<double> yaw = action.number("theta"))
      here.turned_about = std::cos(*yaw - taught.yaw) < 0;
    here = means_.queue.numbered(here);
    means_.hint.begin(here, means_.site.get(), means_.queue);
    hints_[action.id] = here.id;
  } catch (const InputError& error) {
    return error.what();
  }
  return std::nullopt;
}

// A dock's contacts do the charging, so there is only the place to check, and the level to watch.
Dispatch::Outcome Dispatch::start_charging() {
  constexpr double kOnCharger = 0.15;
  const std::optional<Whereabouts> robot = whereabouts();
  if (!robot || trip_) return "the robot does not stand at a charger";
  const PoseGraph& graph = means_.site->graph();
  const auto is_here = [&](const auto& entry) {
    const auto& [place, station] = entry;
    return station.is_charger &&
           distance(frame().pose_of(graph.places().at(place)) * station.offset,
                    frame().pose_of(*robot).position) < kOnCharger;
  };
  if (std::ranges::none_of(graph.markings().stations, is_here))
    return "the robot does not stand at a charger";
  ledger_.change().is_charging = true;
  best_level_ = level_held_ = 0;
  return "";
}

void Dispatch::watch_charging(const Tick& tick) {
  constexpr double kRealRise = 0.01;
  if (!commission().is_charging) return;
  const BatteryOptions& options = means_.options.battery;
  const double level = means_.battery.level().value_or(0);
  level_held_ += tick.period;
  if (level >= std::min(best_level_ + kRealRise, options.full)) {
    best_level_ = level;
    level_held_ = 0;
  }
  if (level_held_ > options.patience)
    ledger_.report({"chargingError",
                    fmt::format("the battery has not charged for {:.0f} s", options.patience)});
  if (level_held_ > options.patience || trip_ ||
      (commander_ != Commander::master && still_for_ == 0))
    ledger_.change().is_charging = false;
}

/// Masters are free to number each order's actions from 1.
std::string Dispatch::payload_id(const ActionState& state) const {
  return state.scope == ActionScope::instant ? state.action.id
                                             : commission().order.id + '/' + state.action.id;
}

bool Dispatch::take_answer(const std::string& id, const std::string& fault) {
  const std::vector<ActionState>& states = commission().actions;
  const auto found = std::ranges::find_if(states, [&](const ActionState& state) {
    return state.stage != ActionStage::waiting && payload_id(state) == id;
  });
  if (found == states.end()) return false;
  const auto index = static_cast<std::size_t>(found - states.begin());
  if (found->has_ended() || found->is_answered) return true;
  if (found->lasts_for_edge() && fault.empty()) {
    ledger_.change().actions[index].is_answered = true;
  } else {
    ledger_.end(index, fault);
  }
  return true;
}

void Dispatch::describe_actions(MissionState& state) const {
  if (means_.agenda.is_paused) return;
  const bool is_on_line = state.robot && state.robot->offset <= means_.options.jobs.tag_offset;
  for (const ActionState& one : commission().actions) {
    const FleetAction& action = one.action;
    if (one.lasts_for_edge() && one.stage == ActionStage::running && is_on_line)
      state.tags.push_back(action.type);
    if (is_asked_of_payload(one))
      state.actions.push_back({payload_id(one), action.type, action.details,
                               one.scope == ActionScope::node ? commission().last_node : ""});
  }
  if (!state.action && !state.actions.empty()) state.action = state.actions.front();
}

}  // namespace retrace::navigation
