#include "retrace/navigation/mission/fleet/ledger.hpp"

#include <fmt/format.h>

#include <utility>

namespace retrace::navigation {
namespace {

/// The instant ones that only give a command neither wait for others nor hold them up.
bool takes_turns(const ActionState& state) {
  return !state.lasts_for_edge() &&
         (state.scope != ActionScope::instant || deed_of(state.action) == Deed::payload);
}

bool needs_standstill(const ActionState& state) {
  return takes_turns(state) && !state.has_ended() &&
         (state.action.blocking != Blocking::none || deed_of(state.action) != Deed::payload);
}

}  // namespace

FleetError about_order(FleetError error, const Order& order) {
  error.references.insert(
      {{"topic", "order"}, {"orderId", order.id}, {"orderUpdateId", std::to_string(order.update)}});
  return error;
}

void remember_id(std::deque<std::string>& ids, const std::string& id) {
  constexpr std::size_t kIdsKept = 200;
  if (ids.size() >= kIdsKept) ids.pop_front();
  ids.push_back(id);
}

Commission& Ledger::change() {
  ++agenda_.revision;
  return amend();
}

Commission& Ledger::amend() {
  snapshot_.reset();
  return agenda_.fleet;
}

std::shared_ptr<const Commission> Ledger::snapshot() {
  if (!snapshot_) snapshot_ = std::make_shared<const Commission>(read());
  return snapshot_;
}

void Ledger::note(const std::string& words) {
  chronicle_.note(EventKind::goal, 0, fmt::format("order {}: {}", read().order.id, words));
}

void Ledger::report(FleetError error) {
  constexpr std::size_t kErrorsKept = 10;
  std::vector<FleetError>& errors = amend().errors;
  if (std::erase(errors, error) == 0)
    chronicle_.note(EventKind::goal, 0, fmt::format("fleet: {}, {}", error.type, error.cause));
  if (errors.size() >= kErrorsKept) errors.erase(errors.begin());
  errors.push_back(std::move(error));
}

void Ledger::drop_order(const std::string& words, const std::optional<FleetError>& fault) {
  Commission& commission = change();
  note(words);
  if (fault) report(about_order(*fault, commission.order));
  commission.order.nodes.clear();
  commission.order.edges.clear();
  commission.has_passed_first = false;
  for (ActionState& state : commission.actions) {
    if (state.has_ended() || !(takes_turns(state) || state.lasts_for_edge())) continue;
    state.stage = ActionStage::failed;
    state.result = "the order has ended: " + words;
  }
}

void Ledger::pause(std::string reason) {
  if (std::exchange(agenda_.is_paused, true)) return;
  chronicle_.note(EventKind::intervention, 0, reason);
  change().pause = std::move(reason);
}

bool Ledger::resume() {
  if (!agenda_.is_paused) return true;
  if (read().pause.empty()) return false;
  chronicle_.note(EventKind::intervention, 0, "resumed by the fleet");
  change().pause.clear();
  agenda_.is_paused = false;
  return true;
}

void Ledger::take_actions(Order& order) {
  std::vector<ActionState>& states = change().actions;
  const auto take = [&states](std::vector<FleetAction>& actions, ActionScope scope,
                              std::uint32_t sequence) {
    for (FleetAction& action : std::exchange(actions, {})) {
      const auto is_same = [&action](const ActionState& state) {
        return state.action.id == action.id;
      };
      if (std::ranges::none_of(states, is_same))
        states.push_back({std::move(action), scope, sequence});
    }
  };
  for (std::size_t i = 0; i < order.nodes.size(); ++i) {
    take(order.nodes[i].actions, ActionScope::node, order.nodes[i].sequence);
    if (i < order.edges.size())
      take(order.edges[i].actions, ActionScope::edge, order.edges[i].sequence);
  }
  forget_old_actions();
}

void Ledger::add_instant(const FleetAction& action) {
  const Deed deed = deed_of(action);
  const bool only_asks = deed == Deed::state_request || deed == Deed::factsheet_request;
  Commission& commission = only_asks ? amend() : change();
  if (!only_asks) remember_id(commission.earlier_actions, action.id);
  commission.actions.push_back({.action = action, .is_due = true});
  forget_old_actions();
}

// An order may be updated for ever, and a master may poll with `stateRequest`.
void Ledger::forget_old_actions() {
  std::vector<ActionState>& states = amend().actions;
  for (const auto& [is_instant, kept] : {std::pair(true, 32), std::pair(false, 256)}) {
    const auto is_old = [of_instant = is_instant](const ActionState& state) {
      return state.has_ended() && (state.scope == ActionScope::instant) == of_instant;
    };
    auto surplus = std::ranges::count_if(states, is_old) - kept;
    std::erase_if(states, [&](const ActionState& state) { return is_old(state) && surplus-- > 0; });
  }
}

void Ledger::reach(std::uint32_t sequence) {
  for (std::size_t i = 0; i < read().actions.size(); ++i) {
    const ActionState& state = read().actions[i];
    if (state.scope == ActionScope::instant || state.has_ended() || state.sequence > sequence)
      continue;
    if (state.lasts_for_edge() && state.sequence < sequence) {
      end(i);
    } else if (!state.is_due) {
      change().actions[i].is_due = true;
    }
  }
}

void Ledger::end(std::size_t index, const std::string& fault) {
  const Deed deed = deed_of(read().actions[index].action);
  const bool only_asks = deed == Deed::state_request || deed == Deed::factsheet_request;
  ActionState& state = (only_asks ? amend() : change()).actions[index];
  const FleetAction& action = state.action;
  state.stage = fault.empty() ? ActionStage::finished : ActionStage::failed;
  state.result = fault;
  if (only_asks) return;
  chronicle_.note(EventKind::action, 0,
                  fmt::format("{}, with the id {}: {}", action.type, action.id,
                              fault.empty() ? "done" : "failed, " + fault));
  if (fault.empty()) return;
  const bool is_instant = state.scope == ActionScope::instant;
  const std::string words = fmt::format("the action {} has failed: {}", action.type, fault);
  report({.type = deed == Deed::cancel_order ? "noOrderToCancel"
                  : is_instant               ? "instantActionError"
                                             : "orderActionError",
          .cause = words,
          .references = {{"actionId", action.id},
                         {"topic", is_instant ? "instantActions" : "order"}}});
  // A load may be half taken, and only the master can tell whether to drive on with it.
  if (takes_turns(state) && action.blocking != Blocking::none && read().has_nodes_left() &&
      action.text("optional") != "true")
    pause("paused, since " + words);
}

bool Ledger::may_begin(std::size_t index) const {
  const std::vector<ActionState>& states = read().actions;
  if (!takes_turns(states[index])) return true;
  for (std::size_t i = 0; i < states.size(); ++i) {
    const ActionState& other = states[i];
    if (i == index || !other.is_due || other.has_ended() || !takes_turns(other)) continue;
    const bool excludes =
        other.action.blocking == Blocking::hard || states[index].action.blocking == Blocking::hard;
    if (excludes && (i < index || other.stage == ActionStage::running)) return false;
  }
  return true;
}

const ActionState* Ledger::holding_action() const {
  const auto found = std::ranges::find_if(read().actions, [](const ActionState& state) {
    return state.is_due && needs_standstill(state);
  });
  return found != read().actions.end() ? &*found : nullptr;
}

bool Ledger::must_stand_at(std::uint32_t sequence) const {
  return std::ranges::any_of(read().actions, [sequence](const ActionState& state) {
    return state.scope != ActionScope::instant && state.sequence == sequence &&
           needs_standstill(state);
  });
}

}  // namespace retrace::navigation
