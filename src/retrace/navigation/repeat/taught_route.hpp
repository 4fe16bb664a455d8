#pragma once

#include <deque>
#include <memory>
#include <vector>

#include "retrace/map/whereabouts.hpp"
#include "retrace/navigation/repeat/gates.hpp"
#include "retrace/navigation/repeat/ground_learner.hpp"
#include "retrace/route/waypoint.hpp"

namespace retrace::navigation {

/// A stretch of a route through the network, unrolled onto a plane edge by edge, so that the graph
/// need not be consistent. Lengths and turns along the ground are kept, so on hills the plane is
/// not the view from above; only the robot's place beside the nearest taught pose is carried over.
class TaughtRoute {
 public:
  struct Options {
    Robot robot;
    Pose3 T_taught_robot;  ///< The robot's frame in the one whose path the teach recorded
    double corridor = 0;   ///< Beside a way of which only one side is painted
    double widest_corridor = 0;
    Pose2 T_stated_body;  ///< This robot's true frame, in the one that its stated mount gives
    GroundLessons* ground = nullptr;  ///< Never null
  };

  /// Ties a waypoint to the map.
  struct Anchor {
    Spot spot;
    bool turned_about = false;
    GroundCell cell;
    VertexId vertex = 0;  ///< The nearest along the way
    Pose3 T_taught_vertex;
    Pose2 T_route_taught;  ///< The waypoint itself may be bent from this, or face the other way
    double distance = 0;   ///< From the route's start, m
    std::size_t stops_reached = 0;
    bool is_backwards = false;  ///< It is driven against the order of the teach
    bool is_reversing = false;
    bool turns_about = false;  ///< Here, by the route's choice and not as taught
  };

  /// The route begins beside `start`, whose pose in the plane is to be `T_route_robot`. It ends at
  /// the `station` of its last spot, if there is one.
  TaughtRoute(const Map& map, std::shared_ptr<const NetworkRoute> route, Options options,
              const Whereabouts& start, const Pose2& T_route_robot, std::optional<Station> station);

  /// Unrolls as far as this distance from the route's start.
  void extend(double distance);
  void drop_first(std::size_t count);
  /// Whether the route's end has been unrolled.
  bool is_complete() const { return pass_ == route_->passes.size(); }
  /// Where a complete route is to leave the robot. That faces along the way until `turn_at_end`.
  const Pose2& end() const { return end_; }
  bool has_turn_at_end(double from_yaw) const;
  /// Leaves only the turn to the station's heading. False where there is no turn to make.
  bool turn_at_end(double from_yaw);

  const std::vector<Waypoint>& waypoints() const { return waypoints_; }
  const std::vector<Anchor>& anchors() const { return anchors_; }
  std::deque<Gateway>& gateways() { return gateways_; }
  /// The first waypoint that is at least this far from the route's start, or else the last.
  std::size_t waypoint_at(double distance) const;
  /// The last waypoint that a robot near `waypoint` has passed.
  std::size_t waypoint_passed(std::size_t waypoint, Vec2 position) const;
  /// `T_route_robot`, from the robot's pose at the waypoint's vertex. The route is that of the true
  /// body, and so is this pose.
  Pose2 pose_beside(std::size_t waypoint, const Pose3& T_vertex_robot) const;

 private:
  /// Two ways never meet exactly, so the later is bent to set off as the earlier ended.
  struct Bend {
    double from = 0;  ///< Distance from the route's start
    double length = 0;
    Vec2 gap;
    Vec2 slope;  ///< The earlier heading less the later
  };

  void unroll_way();
  void enter_next_pass();
  void finish();
  void add(const MeasuredPath& path, std::size_t index, bool ends_pass);
  void note_gate(const Anchor& anchor, const Rules& rules);
  Pose3 body_in_taught_frame(VertexId vertex) const;
  Waypoint as_driven(const Anchor& anchor, const Rules& rules, double z) const;
  void keep_to_lane(const Lane& lane, const Anchor& anchor, const Rules& rules,
                    Waypoint& waypoint) const;
  void join(Waypoint& waypoint, double distance);
  void bend(Waypoint& waypoint, double distance, double direction) const;
  void turn_on_spot(double from_yaw, const Waypoint& to, const Anchor& anchor);

  const Map* map_;
  std::shared_ptr<const NetworkRoute> route_;
  Options options_;
  Pose3 T_stated_body_;
  std::vector<Waypoint> waypoints_;
  std::vector<Anchor> anchors_;
  std::deque<Gateway> gateways_;
  std::optional<Station> station_;
  Pose2 end_;

  // Where unrolling goes on.
  std::size_t pass_ = 0;
  VertexId vertex_ = 0;
  Pose3 T_last_vertex_;
  Pose2 T_route_last_;
  bool begins_pass_ = true;
  double start_yaw_;
  Bend bend_;
  double lift_ = 0;
};

}  // namespace retrace::navigation
