#include "retrace/navigation/goto.hpp"

#include <algorithm>

#include "retrace/core/error.hpp"
#include "retrace/core/settings.hpp"
#include "retrace/lidar/terrain/sight.hpp"
#include "retrace/navigation/routeless/goto_pose.hpp"
#include "retrace/navigation/routeless/pilot.hpp"
#include "retrace/navigation/routeless/routeless.hpp"

namespace retrace {
namespace {

class Goto final : public Behaviour {
 public:
  Goto(std::vector<Vec2> waypoints, std::vector<Disc> known, Robot robot,
       const NavigationOptions& options)
      : waypoints_(std::move(waypoints)),
        known_(std::move(known)),
        robot_(std::move(robot)),
        options_(options),
        pose_(robot_, options) {
    begin();
  }

  bool drives() const override { return true; }

  Proposal step(const Observation& observation, const Tick& tick, Status& status) override {
    const bool was_own = pose_.is_own();
    const std::optional<Pose2> pose = pose_.update(observation, tick, status);
    // A pose that comes late has a frame of its own, in which the waypoints were then meant.
    if (was_own && !pose_.is_own()) begin();
    Proposal proposal{.sighting = lidar::sight(observation, robot_, options_.lidar,
                                               pose ? &strikes_ : nullptr, pose.value_or(Pose2{}))};
    if (!pose) {
      proposal.command = pose_.stop();
      return proposal;
    }
    tick_off_waypoints(pose->position, tick.actuators.speed);
    Guidance& guidance = status.guidance.emplace(navigation::guidance_without_route(*pose));
    proposal.command = has_arrived_
                           ? halt(DriveState::arrived, "")
                           : pilot_->step({.tick = tick,
                                           .pose = *pose,
                                           .sighting = proposal.sighting,
                                           .waypoints = std::span(waypoints_).subspan(next_)},
                                          guidance);
    return proposal;
  }

 private:
  void begin() {
    const auto make_pilot = options_.go_to.method == GotoMethod::predictive
                                ? navigation::make_predictive_pilot
                                : navigation::make_woah_pilot;
    pilot_ = make_pilot(known_, robot_, options_);
    strikes_ = lidar::GroundStrikes(robot_);
    next_ = 0;
    last_place_.reset();
    has_arrived_ = false;
  }

  void tick_off_waypoints(Vec2 place, double speed) {
    constexpr double kAsGoodAsResting = 0.04;
    // A fast robot may cross the whole circle between two observations.
    const Vec2 before = last_place_.value_or(place);
    last_place_ = place;
    const auto is_passed = [&](Vec2 waypoint) {
      const Vec2 nearest = lerp(before, place, nearest_share(waypoint, before, place));
      return distance(nearest, waypoint) <= options_.go_to.pass_distance;
    };
    while (next_ + 1 < waypoints_.size() && is_passed(waypoints_[next_])) ++next_;
    if (next_ + 1 == waypoints_.size() && std::abs(speed) < kAsGoodAsResting &&
        distance(place, waypoints_.back()) <= options_.go_to.arrival_distance) {
      has_arrived_ = true;
    }
  }

  std::vector<Vec2> waypoints_;
  std::vector<Disc> known_;
  std::unique_ptr<navigation::GotoPilot> pilot_;
  Robot robot_;
  NavigationOptions options_;
  lidar::GroundStrikes strikes_{robot_};
  navigation::GotoPose pose_;
  std::size_t next_ = 0;
  std::optional<Vec2> last_place_;
  bool has_arrived_ = false;
};

}  // namespace

std::unique_ptr<Behaviour> make_goto(std::vector<Vec2> waypoints, std::vector<Disc> known,
                                     const Robot& robot, const NavigationOptions& options) {
  const auto is_place = [](Vec2 waypoint) { return is_finite(waypoint); };
  if (waypoints.empty() || !std::all_of(waypoints.begin(), waypoints.end(), is_place)) {
    throw InputError("goto needs at least one waypoint, and all must be finite");
  }
  const GotoMethod method = options.go_to.method;
  if (method == GotoMethod::woah && !known.empty()) {
    throw InputError("goto.method woah uses no map of obstacles; woah_grid does");
  }
  return std::make_unique<Goto>(std::move(waypoints), std::move(known), validated(robot),
                                validated(options));
}

}  // namespace retrace
