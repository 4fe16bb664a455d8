#include "retrace/navigation/calibrate.hpp"

#include <algorithm>
#include <cmath>

#include "retrace/control/learning/learner.hpp"
#include "retrace/core/error.hpp"
#include "retrace/core/settings.hpp"
#include "retrace/navigation/calibration/pattern.hpp"
#include "retrace/navigation/driving/cruising_speed.hpp"
#include "retrace/navigation/perception/odometer.hpp"

namespace retrace {
namespace {

/// The navigator learns the response, as it does on any drive.
class CalibrationDrive final : public Behaviour {
 public:
  CalibrationDrive(const Robot& robot, const NavigationOptions& options)
      : odometer_(robot, options),
        pattern_(robot, navigation::cruising_speed_of(robot, options), options.margin) {}

  bool drives() const override { return true; }

  Proposal step(const Observation& observation, const Tick& tick, Status& status) override {
    std::optional<Sighting> sighting = odometer_.step(observation, tick, status);
    if (sighting) latest_ = sighting;
    if (!latest_) return {halt(DriveState::waiting, "no scan has arrived yet")};
    return {pattern_.step(tick, *latest_), std::move(sighting)};
  }

 private:
  navigation::Odometer odometer_;
  navigation::Pattern pattern_;
  std::optional<Sighting> latest_;
};

class LogCalibration final : public Behaviour {
 public:
  LogCalibration(const Robot& robot, const NavigationOptions& options)
      : robot_(robot),
        memory_(options.memory),
        odometer_(robot, options),
        learner_(robot, std::nullopt) {}

  bool drives() const override { return false; }

  Proposal step(const Observation& observation, const Tick& tick, Status& status) override {
    // A base stops by itself when its commands cease, after a time that the log does not tell.
    constexpr double kLongestSilence = 0.5;
    for (const Command& command : observation.sent) {
      last_sent_ = std::min(tick.t + command.t - observation.t, tick.t);
      learner_.send(as_obeyed(command), *last_sent_);
    }
    const bool is_commanded = last_sent_ && tick.t - *last_sent_ < kLongestSilence;
    if (!is_commanded) learner_.send({});
    learner_.observe_wheels(tick.t, observation, is_commanded);
    odometer_.step(observation, tick, status);
    const bool is_seen = status.estimate.state == Localization::localized;
    learner_.observe_pose(is_seen ? status.estimate.T_map_robot : std::nullopt);
    if (memory_ && learner_.response().is_settled()) memory_->response = learner_.response();
    if (last_sent_) status.response = learner_.response();
    return {halt(DriveState::driving, "")};
  }

 private:
  /// A car may have been sent a turn rate, and a joystick may ask for more than the robot can do.
  Command as_obeyed(Command command) const {
    const Limits& limits = robot_.limits;
    if (robot_.is_car() && command.steer == 0 && command.speed != 0) {
      command.steer = std::atan(command.turn_rate * robot_.wheelbase / command.speed);
    }
    command.speed = std::clamp(command.speed, -limits.reverse_speed, limits.speed);
    command.turn_rate = std::clamp(command.turn_rate, -limits.turn_rate, limits.turn_rate);
    command.steer = std::clamp(command.steer, -limits.steer, limits.steer);
    return command;
  }

  Robot robot_;
  std::shared_ptr<RobotMemory> memory_;
  navigation::Odometer odometer_;
  control::ResponseLearner learner_;
  std::optional<double> last_sent_;
};

}  // namespace

std::unique_ptr<Behaviour> make_calibrate(const Robot& robot, const NavigationOptions& options) {
  if (robot.footprint.is_point()) throw InputError("driving needs a robot file with a footprint");
  return std::make_unique<CalibrationDrive>(validated(robot), validated(options));
}

std::unique_ptr<Behaviour> make_calibrate_from_log(const Robot& robot,
                                                   const NavigationOptions& options) {
  return std::make_unique<LogCalibration>(validated(robot), validated(options));
}

}  // namespace retrace
