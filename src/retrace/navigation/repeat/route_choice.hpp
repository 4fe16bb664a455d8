#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "retrace/map/routing.hpp"
#include "retrace/navigation/options.hpp"

namespace retrace::navigation {

struct TripStop {
  Stop stop;
  std::size_t number = 0;  ///< How many of the drive's stops are behind a robot that heads for it
  std::string covers;      ///< The tag, where it is an end of a stretch to be covered
};

/// One drive through some stops, to rest at the last.
struct Trip {
  std::vector<TripStop> stops;
  std::optional<Station> station;  ///< With one, the robot parks there exactly
  IfBlocked if_blocked = IfBlocked::reroute;
};

RouteRequest route_request(Stance start, std::vector<Stop> stops, double t, const Robot& robot,
                           const NavigationOptions& options);

/// Which ways a trip takes, given what is closed, what it has found blocked, and where it has found
/// no room to turn. What it is given must outlive it.
class RouteChoice {
 public:
  RouteChoice(const PoseGraph& graph, const Robot& robot, const NavigationOptions& options,
              Trip trip)
      : graph_(graph),
        robot_(robot),
        options_(options),
        trip_(std::move(trip)),
        last_number_(trip_.stops.back().number) {}

  struct Start {
    Stance stance;
    std::size_t stops_reached = 0;  ///< On the route that was chosen last
    std::vector<Span> cramped;      ///< Round the robot
    double t = 0;
    double clock = 0;
  };

  // Each returns a new route, or none where the robot must do without.

  /// As far as the ways are open. Throws InputError where waiting cannot help, or is not wanted.
  std::optional<NetworkRoute> choose(const Start& start);
  /// For a way that stays blocked. Throws InputError where the trip is to fail for that.
  std::optional<NetworkRoute> avoid(Spot spot, const Start& start);
  std::optional<NetworkRoute> turn_elsewhere(const std::vector<Span>& cramped, const Start& start);
  bool is_known_cramped(Spot spot) const;
  /// The robot has turned up elsewhere, and what it found on its way says nothing.
  void forget_obstacles();

  /// Why `choose` found none; empty otherwise.
  const std::string& why_shut() const { return why_shut_; }
  /// The route ends before the trip does, at the last stop before a closed way.
  bool is_partial() const { return is_partial_; }
  /// Every stop that was left has been skipped.
  bool is_abandoned() const { return is_abandoned_; }
  /// Whether the route leads to the trip's own last stop.
  bool reaches_end() const {
    return !is_abandoned_ && !is_partial_ && trip_.stops.back().number == last_number_;
  }
  const Trip& trip() const { return trip_; }
  const TripStop& next_stop(std::size_t reached) const {
    return trip_.stops[std::min(reached, trip_.stops.size() - 1)];
  }
  std::size_t skipped() const { return skipped_; }
  /// In words, once each: the stops that were skipped, and the ways given up.
  std::vector<std::string> take_diversions() { return std::exchange(diversions_, {}); }

 private:
  std::vector<TripStop> stops_left(const Start& start) const;
  RouteRequest request_for(const std::vector<TripStop>& stops, const Start& start) const;
  std::optional<NetworkRoute> try_route(std::vector<TripStop> stops, const Start& start);
  std::optional<NetworkRoute> choose_among(std::vector<TripStop> stops, const Start& start);
  void skip_first(std::vector<TripStop>& stops, const std::string& cause);

  const PoseGraph& graph_;
  const Robot& robot_;
  const NavigationOptions& options_;
  Trip trip_;  ///< Its stops are those of the present route, and those beyond a partial one
  std::size_t last_number_;
  std::vector<Spot> blocked_;
  std::vector<Span> cramped_;
  std::string why_shut_;
  bool is_partial_ = false;
  bool is_abandoned_ = false;
  std::size_t skipped_ = 0;
  std::vector<std::string> diversions_;
};

}  // namespace retrace::navigation
