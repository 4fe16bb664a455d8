#pragma once

#include "retrace/navigation/driving/route_driver.hpp"
#include "retrace/navigation/mission_state.hpp"
#include "retrace/navigation/repeat/taught_route.hpp"

namespace retrace::navigation {

RouteRequest route_request(Stance start, std::vector<Stop> stops, double t, const Robot& robot,
                           const NavigationOptions& options);

/// The drive of one repeat goal: a route through its stops, and another where a way stays blocked.
/// It holds only the part of the route that is near, so its cost does not grow with the route.
class Journey {
 public:
  /// The map and the options must outlive it. Throws InputError where there is no route.
  Journey(const Map& map, TaughtRoute::Options shape, const NavigationOptions& options,
          const Goal& repeat, const Whereabouts& start, double t);

  /// Keeps the tracking at the vertex nearest along the route, whatever other ways are nearer.
  /// False where the robot has turned up elsewhere, and the journey must `start_again`.
  bool keep_up(Tracking& tracking);
  /// Plans from where the robot now is, through the stops that are left. Throws as the constructor.
  void start_again(const Whereabouts& start, double t);
  /// The robot is about to be moved by something other than its driver.
  void interrupt() { is_interrupted_ = true; }

  /// The robot's place on the route, from the fix that `keep_up` has left.
  Stretch stretch_at(const Fix& fix, const Tick& tick);
  RouteDriver& driver() { return *driver_; }
  /// Ends the driver's step: unrolls more route if need be, and restates `guidance` for all of it.
  Guidance move_on(Guidance guidance);

  /// Takes another taught way, if there is one, than that through `spot`.
  bool avoid(Spot spot, const Whereabouts& robot, double t);
  /// The spot ahead at which the robot has been held for longer than its patience, if it has.
  std::optional<Spot> blockage(double t);

  /// The spot of the route beside the robot.
  Spot spot() const { return anchor().spot; }
  void describe(MissionState& state) const;

 private:
  const TaughtRoute::Anchor& anchor() const { return unrolled_->anchors()[waypoint_]; }
  std::vector<Stop> stops_left() const;
  void take(const RouteRequest& request, const Whereabouts& start, const Pose2& T_route_robot);
  void learn_ground(const Guidance& guidance);
  void slide_window(const Guidance& guidance);

  const Map& map_;
  TaughtRoute::Options shape_;
  const NavigationOptions& options_;

  GroundLearner ground_;
  std::vector<Stop> stops_;  ///< Of the present route
  std::size_t earlier_stops_ = 0;
  std::vector<Spot> blocked_;
  double next_detour_ = 0;

  std::shared_ptr<const NetworkRoute> route_;
  std::unique_ptr<TaughtRoute> unrolled_;  ///< Neither of these is null
  std::unique_ptr<RouteDriver> driver_;
  std::size_t waypoint_ = 0;
  double dropped_progress_ = 0;
  double progress_ = 0;  ///< Over all its routes
  Pose2 T_route_robot_;
  bool is_interrupted_ = false;
};

}  // namespace retrace::navigation
