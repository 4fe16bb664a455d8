#pragma once

#include <chrono>
#include <map>
#include <mutex>

#include "retrace/console/neighbours.hpp"
#include "retrace/links/link.hpp"
#include "retrace/links/stop_signals.hpp"
#include "retrace/sim/simulator.hpp"

namespace retrace::console {

/// The simulator as a robot on a link, running by the clock, in a world that the operator may
/// change meanwhile. All but the link's own functions are for the server's threads.
class Sandbox final : public links::Link {
 public:
  static constexpr double kLeastPace = 0.1;
  static constexpr double kMostPace = 20;
  static constexpr std::size_t kMostObstacles = 200;

  struct View {
    sim::Truth truth;  ///< For display; it never reaches the navigator
    double pace = 1;
    std::size_t collisions = 0;
    std::map<std::size_t, sim::Body> obstacles;  ///< By id
    std::vector<Neighbours::Outline> neighbours;
  };

  /// The scenario's obstacles are the first that the operator may move.
  explicit Sandbox(sim::Scenario scenario);

  std::optional<links::LinkInput> receive() override;
  void send(const Command& command, const Status& /*status*/) override {
    simulator_.advance(command);
  }
  links::LinkEnd end() const override { return links::LinkEnd::signal; }

  /// Before the first step: other simulators that are given this folder are in the same world.
  void share_world(const std::filesystem::path& folder) { neighbours_.emplace(folder); }

  const sim::Scenario& scenario() const { return scenario_; }
  View view() const;

  // Each throws InputError, and then changes nothing. Positions are in the world's frame.

  /// Simulated seconds for each real one.
  void set_pace(double pace);
  /// Returns its id.
  std::size_t drop(Disc disc);
  void move(std::size_t id, Vec2 centre);
  void remove(std::size_t id);

 private:
  using Clock = std::chrono::steady_clock;

  void put(std::size_t id, const sim::Body& body);
  const sim::Body& obstacle(std::size_t id) const;

  View view_;
  sim::Scenario scenario_;
  sim::Simulator simulator_;
  links::StopSignals signals_;
  Clock::time_point due_;
  std::optional<Neighbours> neighbours_;

  mutable std::mutex mutex_;
  std::size_t last_id_ = 0;
  bool obstacles_changed_ = true;
};

}  // namespace retrace::console
