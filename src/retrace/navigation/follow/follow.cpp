#include "retrace/navigation/follow.hpp"

#include <utility>

#include "retrace/core/error.hpp"
#include "retrace/lidar/terrain/sight.hpp"
#include "retrace/navigation/driving/route_driver.hpp"
#include "retrace/navigation/perception/supplied_pose.hpp"
#include "retrace/route/route.hpp"

namespace retrace {
namespace {

class Follow final : public Behaviour {
 public:
  Follow(const std::vector<Waypoint>& route, const Robot& robot, const NavigationOptions& options)
      : robot_(robot), options_(options), pose_(options.safety.sensor_timeout) {
    if (!route.empty()) driver_.emplace(route, robot, options);
  }

  bool drives() const override { return true; }

  Proposal step(const Observation& observation, const Tick& tick, Status& status) override {
    const std::optional<Pose2> pose = pose_.update(observation, tick.t, status);
    Proposal proposal{.sighting = lidar::sight(observation, robot_, options_.lidar,
                                               pose ? &strikes_ : nullptr, pose.value_or(Pose2{}))};
    if (observation.path) new_path_ = observation.path;
    if (pose && new_path_) {
      take_path(*new_path_, *pose);
      new_path_.reset();
    }
    if (!pose) {
      proposal.command = pose_.stop();
    } else if (driver_) {
      proposal.command = driver_->step(tick, *pose, proposal.sighting, status.guidance.emplace());
    } else {
      status.guidance.reset();
      proposal.command = idle_;
    }
    return proposal;
  }

 private:
  void take_path(const std::vector<Pose2>& path, const Pose2& pose) {
    idle_ = halt(DriveState::waiting, kNoPath);
    if (path.empty()) return driver_.reset();
    std::vector<Waypoint> route;
    route.reserve(path.size());
    for (const Pose2& step : path) route.push_back({.pose = step});
    try {
      if (driver_) {
        const Route joined(route, options_.corridor, !robot_.is_car());
        driver_->reroute(route, joined.waypoint_at(joined.enter(pose).p));
      } else {
        driver_.emplace(route, robot_, options_);
      }
    } catch (const InputError& error) {
      driver_.reset();
      idle_ = halt(DriveState::stopped, std::string("unusable path: ") + error.what());
    }
  }

  static constexpr const char* kNoPath = "there is no path to follow";

  Robot robot_;
  NavigationOptions options_;
  lidar::GroundStrikes strikes_{robot_};
  navigation::SuppliedPose pose_;
  std::optional<navigation::RouteDriver> driver_;
  std::optional<std::vector<Pose2>> new_path_;
  Command idle_ = halt(DriveState::waiting, kNoPath);
};

}  // namespace

std::unique_ptr<Behaviour> make_follow(const std::vector<Waypoint>& route, const Robot& robot,
                                       const NavigationOptions& options) {
  return std::make_unique<Follow>(route, robot, options);
}

}  // namespace retrace
