#pragma once

#include <optional>
#include <string>

#include "retrace/navigation/mission/battery.hpp"

namespace retrace::navigation {

/// What can be told of a goal before it is driven. What it is given must outlive it.
class Foresight {
 public:
  Foresight(const PoseGraph& graph, const Robot& robot, const NavigationOptions& options,
            const Battery& battery)
      : graph_(graph), robot_(robot), options_(options), battery_(battery) {}

  // These throw InputError, with the cause. `start` is where the robot sets off, if that is known.
  void require_route(const Goal& repeat, const std::optional<Stance>& start) const;
  void require_charge(const Goal& repeat, const std::optional<Stance>& start) const;

  bool has_charger() const;
  struct Charger {
    std::string place;
    double distance = 0;
  };
  /// Of those that an open way leads to.
  std::optional<Charger> nearest_charger(Stance start, double clock) const;
  /// Why a robot that stands there must charge now, if it must.
  std::optional<std::string> need_to_charge(Stance stance, double clock) const;
  /// A robot that cannot turn about covers each stretch as it was taught.
  bool covers_as_taught() const {
    return robot_.is_car() || graph_.runs().front().sensor == Sensor::stereo;
  }

 private:
  NetworkRoute plan(Stance start, std::vector<Stop> stops, double clock) const;
  std::optional<double> distance(Stance start, Spot to, double clock) const;
  double furthest_round_trip(const std::vector<Stop>& stops) const;
  double with_allowance(double length) const;

  const PoseGraph& graph_;
  const Robot& robot_;
  const NavigationOptions& options_;
  const Battery& battery_;
};

}  // namespace retrace::navigation
