#pragma once

#include <deque>
#include <limits>
#include <map>
#include <optional>
#include <string>

#include "retrace/navigation/mission_state.hpp"

namespace retrace::navigation {

/// One passage of a route through a gate, in distances from the route's start.
struct Gateway {
  std::string name;
  double from = 0;
  double to = std::numeric_limits<double>::infinity();  ///< So until its end is unrolled
  double nose = 0;  ///< How far the body reaches ahead of the origin
  bool is_entered = false;
};

/// The grants of a mission. Each is for one passage, and lapses if the robot does not come.
class Gates {
 public:
  void grant(const std::string& name, double until) { grants_[name] = until; }

  struct View {
    std::optional<double> hold_at;  ///< The distance that the robot must not pass
    std::optional<GateRequest> request;
  };
  /// For a robot at the distance `here`. It drops the gateways that are well behind.
  View look(std::deque<Gateway>& gateways, double here, double body_radius, double t);

 private:
  std::map<std::string, double> grants_;
};

}  // namespace retrace::navigation
