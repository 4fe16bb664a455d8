#pragma once

#include "retrace/navigation/mission/battery.hpp"
#include "retrace/navigation/mission/fleet/itinerary.hpp"
#include "retrace/navigation/mission/fleet/ledger.hpp"
#include "retrace/navigation/mission/hint_check.hpp"
#include "retrace/navigation/repeat/repeat_task.hpp"

namespace retrace::navigation {

/// A mission's work for a fleet. All that it has achieved is in the agenda, so another can take
/// over at any moment. dispatch.cpp holds the drive, intake.cpp the taking of orders, and deeds.cpp
/// the actions.
class Dispatch {
 public:
  /// All of it must outlive the dispatch.
  struct Means {
    const std::unique_ptr<Site>& site;  ///< Null while the map is empty
    const Robot& robot;
    const NavigationOptions& options;
    Agenda& agenda;
    Chronicle& chronicle;
    Gates& gates;
    const Battery& battery;
    GoalQueue& queue;
    HintCheck& hint;
  };

  explicit Dispatch(const Means& means) : means_(means), ledger_(means.agenda, means.chronicle) {}
  Dispatch(const Dispatch&) = delete;
  Dispatch& operator=(const Dispatch&) = delete;

  // The stages of a step, in their order.

  /// Takes the master's messages, works on the actions, and makes ready to drive.
  void heed(const FleetNews& news, const Tick& tick, Commander commander);
  bool is_on_trip() const { return trip_ != nullptr; }
  bool may_drive() const {
    return is_on_trip() && !means_.agenda.is_paused && ledger_.holding_action() == nullptr;
  }
  Proposal drive(const Observation& observation, const Tick& tick, Status& status,
                 MissionState& state);
  /// In place of that, on a trip that is held.
  void hold(const Senses& senses, Status& status, MissionState& state) {
    trip_->pause(senses, status, state);
  }
  /// Why the robot stands, if that is for the fleet.
  std::optional<Command> standing() const;
  void describe(MissionState& state);
  /// Returns whether the emergency stop has changed.
  bool note_sent(const Command& command, bool is_emergency);

  // For the operator.

  /// Throws InputError while the fleet has work for the robot.
  void require_free() const;
  void call_off(const std::string& cause);
  /// The pause, or its end, is now the operator's.
  void yield_pause() { ledger_.change().pause.clear(); }
  /// False where it is the id of none of the fleet's actions.
  bool take_answer(const std::string& id, const std::string& fault);

 private:
  static constexpr double kAtRestAfter = 0.45;  ///< s

  const Commission& commission() const { return ledger_.read(); }
  bool has_ways() const { return means_.site && means_.site->graph().has_ways(); }
  std::optional<Whereabouts> whereabouts() const;
  const map::SiteFrame& frame();
  Itinerary itinerary() { return {means_.site->graph(), frame(), means_.robot, means_.options}; }

  void take(Order order);
  void require_takeable(const Order& order) const;
  void require_known_actions(const Order& order) const;
  void begin(Order order);
  void stitch(Order order);
  void accept(Order order, std::deque<Leg> legs, bool has_passed_first);
  std::optional<Stance> stance_for(const Leg& next) const;

  void prepare_trip();
  std::size_t next_halt() const;
  Spot pass_what_is_near(Spot spot);
  void pass_node();
  Trip trip_to(std::size_t halt) const;
  void abandon(const InputError& error);
  void name_nearest_node();

  void take_instant(const FleetAction& action);
  std::string why_unable(const FleetAction& action, ActionScope scope) const;
  void work_on(std::size_t index, const Tick& tick);
  /// Each gives the fault of an action that has ended, which is empty where it is done.
  using Outcome = std::optional<std::string>;
  Outcome perform(const FleetAction& action, double waited);
  Outcome cancel_order(bool is_new);
  Outcome init_position(const FleetAction& action);
  Outcome start_charging();
  void watch_charging(const Tick& tick);
  bool is_ready_for(const ActionState& state) const;
  bool is_under_way(Deed deed, ActionStage least) const;
  std::string payload_id(const ActionState& state) const;
  void describe_actions(MissionState& state) const;

  Means means_;
  Ledger ledger_;
  std::optional<map::SiteFrame> frame_;
  std::deque<Leg> legs_;  ///< One for each of the order's nodes; empty where that is due
  std::unique_ptr<RepeatTask> trip_;
  /// The number of the trip's last node, and whether the order ends there.
  std::pair<std::uint32_t, bool> trip_end_;
  std::optional<Command> outcome_;  ///< Of the last order

  Commander commander_ = Commander::master;
  bool is_connected_ = false;
  bool is_emergency_ = false;
  double still_for_ = 1;   ///< s
  double since_node_ = 0;  ///< m
  /// Where no node was near, and the revision of the graph then.
  std::optional<std::pair<Vec2, std::uint64_t>> nameless_;
  std::map<std::string, std::uint32_t> hints_;  ///< The `here` of each `initPosition`
  double best_level_ = 0;                       ///< While charging, and for how long that has stood
  double level_held_ = 0;
};

}  // namespace retrace::navigation
