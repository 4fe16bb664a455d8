#pragma once

#include "retrace/navigation/driving/route_driver.hpp"
#include "retrace/navigation/mission_state.hpp"
#include "retrace/navigation/repeat/taught_route.hpp"

namespace retrace::navigation {

/// The driving of one trip, along whichever routes are chosen for it. It holds only the part of a
/// route that is near, so its cost does not grow with the route.
class Journey {
 public:
  /// The map and the options must outlive it. Both throw InputError for a route that the robot
  /// cannot drive.
  Journey(const Map& map, TaughtRoute::Options shape, const NavigationOptions& options,
          NetworkRoute route, const Whereabouts& start, const std::optional<Station>& station);
  /// Takes another route. A robot that `drives_on` keeps what it knows of its surroundings.
  void take(NetworkRoute route, const Whereabouts& start, const std::optional<Station>& station,
            bool drives_on);

  /// Keeps the tracking at the vertex nearest along the route, whatever other ways are nearer.
  /// False where the robot has turned up elsewhere, and needs another route.
  bool keep_up(Tracking& tracking);
  /// The robot is about to be moved by something other than its driver.
  void interrupt() { is_interrupted_ = true; }

  /// Ends the driver's route before the first gate that is not granted.
  std::optional<GateRequest> heed(Gates& gates, double t);
  /// The robot's place on the route, from the fix that `keep_up` has left.
  Stretch stretch_at(const Fix& fix, const Tick& tick);
  RouteDriver& driver() { return *driver_; }
  /// Ends the driver's step: unrolls more route if need be, and restates `guidance` for all of it.
  Guidance move_on(Guidance guidance);

  /// The spot ahead at which the robot has been held for longer than its patience, if it has.
  std::optional<Spot> blockage(double t);
  struct Turn {
    Spot spot;
    Pose2 T_robot_spot;
  };
  /// Where the route turns about within the next few metres, and has not begun to.
  std::optional<Turn> turn_ahead() const;

  /// The driver has come to the route's end, and not only to a gate.
  bool is_over() const { return driver_->state() == DriverState::arrived && !hold_at_; }
  /// At the route's end: gives the driver the turn to the station's heading, if there is one.
  bool turn_at_end();
  bool has_turn_at_end() const { return unrolled_->has_turn_at_end(T_route_robot_.yaw); }
  /// The robot's pose in the frame of that end.
  Pose2 residual() const { return between(unrolled_->end(), T_route_robot_); }

  /// Beside the robot.
  Stance stance() const { return {beneath().spot, beneath().turned_about}; }
  const Rules& rules() const {
    return map_.graph().rules().ahead(beneath().spot, beneath().is_backwards);
  }
  /// On the present route.
  std::size_t stops_reached() const;
  void describe(MissionState& state) const;

 private:
  const TaughtRoute::Anchor& anchor() const { return unrolled_->anchors()[waypoint_]; }
  const TaughtRoute::Anchor& beneath() const {
    return unrolled_->anchors()[unrolled_->waypoint_passed(waypoint_, T_route_robot_.position)];
  }
  void hand_to_driver();
  void learn_ground(const Guidance& guidance);
  void slide_window(const Guidance& guidance);

  const Map& map_;
  TaughtRoute::Options shape_;
  const NavigationOptions& options_;

  GroundLearner ground_;
  double next_detour_ = 0;

  std::shared_ptr<const NetworkRoute> route_;
  std::unique_ptr<TaughtRoute> unrolled_;  ///< Neither of these is null
  std::unique_ptr<RouteDriver> driver_;
  std::optional<double> hold_at_;  ///< As in Gates::View
  bool is_at_gate_ = false;
  std::size_t waypoint_ = 0;
  double dropped_progress_ = 0;
  double progress_ = 0;  ///< Over all its routes
  Pose2 T_route_robot_;
  bool is_interrupted_ = false;
};

}  // namespace retrace::navigation
