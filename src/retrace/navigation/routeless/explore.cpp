#include "retrace/navigation/explore.hpp"

#include "retrace/lidar/terrain/sight.hpp"
#include "retrace/navigation/routeless/routeless.hpp"
#include "retrace/reactive/explorer.hpp"

namespace retrace {
namespace {

std::vector<Vec2> drawn(const std::optional<BoundingLine>& line) {
  constexpr double kDrawnLength = 2.5;
  if (!line) return {};
  const Vec2 foot = -line->distance() * line->inward();
  const Vec2 along = left_of(line->inward());
  return {foot, foot + std::copysign(kDrawnLength, along.x) * along};
}

class Explore final : public Behaviour {
 public:
  Explore(const Robot& robot, const NavigationOptions& options, const navigation::Pace& pace)
      : robot_(robot),
        lidar_(options.lidar),
        explorer_(robot, pace.cruising_speed, pace.margin, options.explore) {}

  bool drives() const override { return true; }

  // A command holds until the next scan; the safety monitor ends it if none comes.
  Proposal step(const Observation& observation, const Tick& tick, Status& status) override {
    std::optional<Sighting> sighting = lidar::sight(observation, robot_, lidar_);
    if (sighting) {
      constexpr double kLongestRamp = 0.25;
      const double elapsed = last_scan_ ? tick.t - *last_scan_ : tick.period;
      command_ =
          explorer_.step(sighting->seen_from(tick.outlook.T_now_then), tick.outlook.actuators.speed,
                         std::min(elapsed, std::max(kLongestRamp, tick.period)));
      last_scan_ = tick.t;
    }
    describe(observation, status);
    return {.command = command_, .sighting = std::move(sighting)};
  }

 private:
  /// The pose is only for reports, and for the monitor to notice a robot that is stuck.
  void describe(const Observation& observation, Status& status) {
    if (observation.pose) {
      status.estimate = {.state = Localization::localized,
                         .T_map_robot = Pose3::from_planar(*observation.pose)};
      if (observation.odom) T_map_odom_ = *observation.pose * observation.odom->inverse();
    } else if (observation.odom) {
      if (!T_map_odom_) T_map_odom_ = observation.odom->inverse();
      status.estimate = {.state = Localization::dead_reckoning,
                         .T_map_robot = Pose3::from_planar(*T_map_odom_ * *observation.odom)};
    } else {
      status.estimate = {};
    }
    Guidance& guidance = status.guidance.emplace(navigation::guidance_without_route({}));
    guidance.corridor_left = drawn(explorer_.lines().left);
    guidance.corridor_right = drawn(explorer_.lines().right);
  }

  Robot robot_;
  LidarOptions lidar_;
  Explorer explorer_;
  Command command_ = halt(DriveState::waiting, "no scan has arrived yet");
  std::optional<double> last_scan_;
  std::optional<Pose2> T_map_odom_;
};

}  // namespace

std::unique_ptr<Behaviour> make_explore(const Robot& robot, const NavigationOptions& options) {
  return std::make_unique<Explore>(robot, options, navigation::pace_of(robot, options));
}

}  // namespace retrace
