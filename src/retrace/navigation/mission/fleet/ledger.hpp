#pragma once

#include "retrace/navigation/agenda.hpp"
#include "retrace/navigation/mission/chronicle.hpp"

namespace retrace::navigation {

/// The books of a commission: its actions and errors, and who must hear of each change. What it is
/// given must outlive it.
class Ledger {
 public:
  Ledger(Agenda& agenda, Chronicle& chronicle) : agenda_(agenda), chronicle_(chronicle) {}

  const Commission& read() const { return agenda_.fleet; }
  /// For a change that a kill must not lose.
  Commission& change();
  /// For one that only the master must hear of.
  Commission& amend();
  /// It is the same object until there has been a change.
  std::shared_ptr<const Commission> snapshot();

  /// As "order 17: " and these words, in the history.
  void note(const std::string& words);
  void report(FleetError error);
  /// Ends the order and its actions. One that the master has not called off has a `fault`.
  void drop_order(const std::string& words, const std::optional<FleetError>& fault);
  void pause(std::string reason);
  /// False where the pause is the operator's.
  bool resume();

  /// Takes the actions out of an order, but for those that are known already.
  void take_actions(Order& order);
  void add_instant(const FleetAction& action);
  /// The robot has reached the node or the edge of that number, and left the edges before it.
  void reach(std::uint32_t sequence);
  /// With a `fault` it has failed.
  void end(std::size_t index, const std::string& fault = "");

  /// Whether the actions before one in the list let it begin.
  bool may_begin(std::size_t index) const;
  /// The first that keeps the robot from driving; null for none.
  const ActionState* holding_action() const;
  /// Whether the robot must stand for an action of that node or edge.
  bool must_stand_at(std::uint32_t sequence) const;

 private:
  void forget_old_actions();

  Agenda& agenda_;
  Chronicle& chronicle_;
  std::shared_ptr<const Commission> snapshot_;
};

/// By which an error tells a master what it is about.
FleetError about_order(FleetError error, const Order& order);
/// Keeps the latest.
void remember_id(std::deque<std::string>& ids, const std::string& id);

}  // namespace retrace::navigation
