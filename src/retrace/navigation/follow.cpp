#include "retrace/navigation/follow.hpp"

#include "retrace/lidar/sight.hpp"
#include "retrace/navigation/route_driver.hpp"

namespace retrace {
namespace {

class Follow final : public Behaviour {
 public:
  Follow(const std::vector<Waypoint>& route, const Robot& robot, const NavigationOptions& options)
      : robot_(robot), options_(options), driver_(route, robot, options) {}

  bool drives() const override { return true; }

  Proposal step(const Observation& observation, const Tick& tick, Status& status) override {
    Proposal proposal{.sighting = sight(observation, robot_, options_.lidar)};
    const std::optional<Pose2> pose = pose_at(observation, tick);
    if (!pose) {
      const bool had_pose = last_fix_.has_value();
      status = {.estimate = {.state = had_pose ? Localization::lost : Localization::localizing}};
      proposal.command = had_pose ? halt(DriveState::lost, "the input no longer has a pose")
                                  : halt(DriveState::localizing, "the input has had no pose yet");
      return proposal;
    }
    status.estimate = {
        .state = observation.pose ? Localization::localized : Localization::dead_reckoning,
        .T_map_robot = Pose3::from_planar(*pose)};
    proposal.command = driver_.step(tick, *pose, proposal.sighting, status.guidance.emplace());
    return proposal;
  }

 private:
  struct Fix {
    double t = 0;
    std::optional<Pose2> T_route_odom;
  };

  /// Poses often come less often than odometry, which then bridges the gap.
  std::optional<Pose2> pose_at(const Observation& observation, const Tick& tick) {
    if (observation.pose) {
      last_fix_ = Fix{.t = tick.t};
      if (observation.odom)
        last_fix_->T_route_odom = *observation.pose * observation.odom->inverse();
      return observation.pose;
    }
    if (!last_fix_ || !last_fix_->T_route_odom || !observation.odom ||
        tick.t - last_fix_->t >= options_.safety.sensor_timeout) {
      return std::nullopt;
    }
    return *last_fix_->T_route_odom * *observation.odom;
  }

  Robot robot_;
  NavigationOptions options_;
  RouteDriver driver_;
  std::optional<Fix> last_fix_;
};

}  // namespace

std::unique_ptr<Behaviour> make_follow(const std::vector<Waypoint>& route, const Robot& robot,
                                       const NavigationOptions& options) {
  return std::make_unique<Follow>(route, robot, options);
}

}  // namespace retrace
