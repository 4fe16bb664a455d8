#include "retrace/navigation/routeless/routeless.hpp"

#include <algorithm>
#include <limits>

#include "retrace/navigation/driving/cruising_speed.hpp"

namespace retrace::navigation {
namespace {

class TaughtDrive final : public Behaviour {
 public:
  TaughtDrive(std::unique_ptr<Behaviour> driver, std::unique_ptr<Behaviour> teacher)
      : driver_(std::move(driver)), teacher_(std::move(teacher)) {}

  bool drives() const override { return true; }

  Proposal step(const Observation& observation, const Tick& tick, Status& status) override {
    teacher_->step(observation, tick, taught_);
    Proposal proposal = driver_->step(observation, tick, status);
    // The drive does not rely on the map, so the map's uncertainty is no cause to stop it.
    status.estimate = {.state = taught_.estimate.state,
                       .T_map_robot = taught_.estimate.T_map_robot};
    status.disk = taught_.disk;
    status.sensors = taught_.sensors;
    return proposal;
  }

  void finish() override {
    driver_->finish();
    teacher_->finish();
  }

 private:
  std::unique_ptr<Behaviour> driver_;
  std::unique_ptr<Behaviour> teacher_;
  Status taught_;
};

}  // namespace

Pace pace_of(const Robot& robot, const NavigationOptions& options) {
  constexpr double kAboveStopGap = 0.03;

  return {.cruising_speed = cruising_speed_of(robot, options),
          .margin = std::max(options.margin, options.safety.stop_gap + kAboveStopGap)};
}

Guidance guidance_without_route(const Pose2& pose) {
  constexpr double kNone = std::numeric_limits<double>::quiet_NaN();
  return {.T_route_robot = pose,
          .progress = kNone,
          .route_length = kNone,
          .lateral_error = kNone,
          .heading_error = kNone,
          .scheduled_speed = kNone};
}

std::unique_ptr<Behaviour> teach_while_driving(std::unique_ptr<Behaviour> driver,
                                               std::unique_ptr<Behaviour> teacher) {
  return std::make_unique<TaughtDrive>(std::move(driver), std::move(teacher));
}

}  // namespace retrace::navigation
