#include "retrace/navigation/routeless/pilot.hpp"
#include "retrace/navigation/routeless/routeless.hpp"
#include "retrace/navigation/routeless/world.hpp"
#include "retrace/planning/right_of_way.hpp"
#include "retrace/reactive/cost_to_go.hpp"
#include "retrace/reactive/woah.hpp"

namespace retrace::navigation {
namespace {

constexpr double kWayRefreshSeconds = 0.5;
constexpr double kLongestAim = 6;

class WoahPilot final : public GotoPilot {
 public:
  WoahPilot(std::vector<Disc> known, const Robot& robot, const NavigationOptions& options,
            const Pace& pace)
      : woah_(robot, pace.cruising_speed, pace.margin, options.go_to.woah),
        arrival_distance_(options.go_to.arrival_distance),
        right_of_way_(robot, pace.margin, pace.cruising_speed),
        braking_(robot.limits.accel) {
    if (options.go_to.method == GotoMethod::woah_grid) {
      world_.emplace(std::move(known), robot.footprint, kLongestAim + woah_.corridor_width(),
                     options.go_to.memory);
    }
  }

  Command step(const GotoStep& step, Guidance& guidance) override {
    if (step.sighting) command_ = steer(step, *step.sighting);
    guidance.plan = way_;
    guidance.movers = tracker_.movers(step.tick.t);
    if (world_) guidance.obstacles = world_->detected();
    return command_;
  }

 private:
  Command steer(const GotoStep& step, const Sighting& sighting) {
    tracker_.update(sighting, step.pose, step.tick.t);
    const Vec2 place = step.pose.position;
    const Vec2 waypoint = step.waypoints.front();
    const bool is_last = step.waypoints.size() == 1;
    if (is_last && distance(place, waypoint) <= arrival_distance_) {
      return halt(DriveState::driving, "");
    }
    Vec2 aim = waypoint;
    if (world_) {
      world_->update(sighting, step.pose, step.tick.t);
      update_way(*world_, step);
      if (way_.empty()) return halt(DriveState::waiting, "there is no way to the waypoint");
      aim = farthest_in_sight(*world_, place);
    }
    if (must_give_way(step, aim)) return halt(DriveState::waiting, planning::kGivingWay);
    const Pose2& T_now_then = step.tick.outlook.T_now_then;
    return woah_.step(sighting.seen_from(T_now_then),
                      {.position = (step.pose * T_now_then).inverse() * aim,
                       .is_final = is_last && distance(aim, waypoint) < 1e-6});
  }

  /// WOAH has no plan, so it is taken to go straight for its aim. It steers round what comes
  /// head-on.
  bool must_give_way(const GotoStep& step, Vec2 aim) {
    constexpr double kRoomToWait = 0.3;
    const std::vector<Mover> movers = tracker_.movers(step.tick.t);
    const Vec2 place = step.pose.position;
    if (movers.empty() || distance(place, aim) < kRoomToWait) return false;
    const double yaw = angle_of(aim - place);
    const Path line{{.pose = {place, yaw}}, {.pose = {aim, yaw}, .p = distance(place, aim)}};
    const double speed = std::max(step.tick.actuators.speed, 0.0);
    right_of_way_.lanes(step.pose, movers);
    const std::optional<double> stop =
        right_of_way_.decide(Track(line), 0, speed, movers, step.tick.response.delay.value);
    return stop && *stop < kRoomToWait + speed * (step.tick.reaction_time + step.tick.period) +
                               square(speed) / (2 * braking_);
  }

  void update_way(const GotoWorld& world, const GotoStep& step) {
    if (step.tick.t < next_refresh_ && step.waypoints.size() == waypoints_left_) return;
    next_refresh_ = step.tick.t + kWayRefreshSeconds;
    waypoints_left_ = step.waypoints.size();
    const ObstacleField obstacles = world.everything();
    way_ = reactive::CostToGo(obstacles, {.start = step.pose.position,
                                          .goal = step.waypoints.front(),
                                          .radius = woah_.corridor_width() / 2})
               .way_from(step.pose.position, kLongestAim);
  }

  /// No trap can lie between the robot and a place that a straight corridor reaches.
  Vec2 farthest_in_sight(const GotoWorld& world, Vec2 place) const {
    const double width = woah_.corridor_width();
    std::size_t i = way_.size() - 1;
    while (i > 0 && distance(place, way_[i]) > width &&
           world.near().clearance(place, way_[i], width / 2) < width / 2) {
      --i;
    }
    return way_[i];
  }

  Woah woah_;
  double arrival_distance_;
  planning::RightOfWay right_of_way_;
  double braking_;
  MoverTracker tracker_{2 * kLongestAim};
  std::optional<GotoWorld> world_;
  std::vector<Vec2> way_;
  double next_refresh_ = 0;
  std::size_t waypoints_left_ = 0;
  Command command_ = halt(DriveState::waiting, "no scan has arrived yet");
};

}  // namespace

std::unique_ptr<GotoPilot> make_woah_pilot(std::vector<Disc> known, const Robot& robot,
                                           const NavigationOptions& options) {
  return std::make_unique<WoahPilot>(std::move(known), robot, options, pace_of(robot, options));
}

}  // namespace retrace::navigation
