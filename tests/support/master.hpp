#pragma once

#include "retrace/formats/fleet/messages.hpp"
#include "support/shift.hpp"

namespace retrace::testing {

inline sim::Scenario in_fleet(sim::Scenario scenario) {
  scenario.settings.fleet.is_member = true;
  return scenario;
}

/// Through nodes by their ids, of which the first `released` are the base.
inline Order order_through(const std::string& id, const std::vector<std::string>& nodes,
                           std::size_t released = SIZE_MAX, std::uint32_t first_sequence = 0) {
  Order order{.id = id};
  for (std::uint32_t i = 0; i < nodes.size(); ++i) {
    const std::uint32_t sequence = first_sequence + 2 * i;
    order.nodes.push_back({.id = nodes[i], .sequence = sequence, .is_released = i < released});
    if (i > 0)
      order.edges.push_back(
          {.id = "to " + nodes[i], .sequence = sequence - 1, .is_released = i < released});
  }
  return order;
}

inline Order update_of(Order order, std::uint32_t update = 1) {
  order.update = update;
  return order;
}

/// A robot in a fleet, which has found itself. Each message goes through the form in which a flight
/// recording keeps it.
class Member : public Shift {
 public:
  Member(const sim::Scenario& setting = marked_ring(), const MemoryMap& taught = taught_ring())
      : Shift(in_fleet(setting), taught) {
    if (!run_until([this] { return mission().robot.has_value(); }, 10))
      throw std::runtime_error(command.reason);
  }

  void hear(const FleetMessage& message) {
    const std::string line = formats::observation_json({.fleet = {.messages = {message}}}).str();
    step([&](Observation& observation) {
      observation.fleet = formats::parse_observation(line).fleet;
    });
  }
  ::testing::AssertionResult takes(const Order& order) {
    hear({.order = order});
    if (work().errors.empty() && work().order.id == order.id && work().order.update == order.update)
      return ::testing::AssertionSuccess();
    return ::testing::AssertionFailure() << last_error();
  }
  /// And nothing else changes.
  ::testing::AssertionResult refuses(const Order& order, std::string_view type,
                                     std::string_view words) {
    const Commission before = work();
    hear({.order = order});
    if (last_error().starts_with(type) && last_error().find(words) != std::string::npos &&
        work().errors.back().references.at("orderId") == order.id &&
        work().order.id == before.order.id && work().order.update == before.order.update &&
        work().actions.size() == before.actions.size())
      return ::testing::AssertionSuccess();
    return ::testing::AssertionFailure() << last_error();
  }
  using Shift::refuses;
  ::testing::AssertionResult ends_order(double seconds = 200) {
    ::testing::AssertionResult is_over = run_until([this] { return !work().is_active(); }, seconds);
    if (!is_over || work().errors.empty()) return is_over;
    return ::testing::AssertionFailure() << last_error();
  }
  ::testing::AssertionResult drives(const Order& order) {
    ::testing::AssertionResult is_taken = takes(order);
    return is_taken ? ends_order() : is_taken;
  }
  /// An instant action, whose id is its type unless it has been given before.
  void act(const std::string& type, const std::string& parameters = "[]",
           const std::string& id = "") {
    hear(formats::parse_fleet_message(formats::FleetTopic::instant_actions,
                                      R"({"actions": [{"blockingType": "HARD", "actionType": ")" +
                                          type + R"(", "actionId": ")" + (id.empty() ? type : id) +
                                          R"(", "actionParameters": )" + parameters + "}]}",
                                      "", "")
             .message);
  }

  const FleetState& fleet() const { return checked(mission().fleet); }
  const Commission& work() const { return *fleet().commission; }
  std::string last_error() const {
    return work().errors.empty() ? ""
                                 : work().errors.back().type + ": " + work().errors.back().cause;
  }
  ActionStage stage_of(const std::string& id) const {
    for (const ActionState& state : work().actions) {
      if (state.action.id == id) return state.stage;
    }
    throw std::runtime_error("there is no action " + id);
  }
  void answer(const std::string& id, const std::string& fault = "") {
    step([&](Observation& observation) {
      observation.goals = {{.kind = GoalKind::answer, .action = id, .fault = fault}};
    });
  }
  /// The least and the greatest speed between two values of x, on the ring's first straight.
  std::pair<double, double> speeds(double from, double to) const {
    std::pair<double, double> range(INFINITY, -INFINITY);
    for (const sim::Truth& truth : track) {
      if (truth.pose.position.x < from || truth.pose.position.x > to) continue;
      range = {std::min(range.first, truth.velocity.speed),
               std::max(range.second, truth.velocity.speed)};
    }
    return range;
  }
};

/// It stands at the place a, at x = 3.
inline sim::Scenario ring_from_a(sim::Scenario scenario = marked_ring()) {
  scenario.start_offset = {{3, 0}};
  scenario.actuators.delay = 0.1;
  return scenario;
}

}  // namespace retrace::testing
