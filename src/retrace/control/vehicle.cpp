#include "retrace/control/vehicle.hpp"

#include <algorithm>

namespace retrace {
namespace {

class Differential final : public Vehicle {
 public:
  explicit Differential(const Limits& limits) : limits_(limits) {}

  YawRate yaw_rate(Actuators actuators) const override {
    return {.value = actuators.turn, .by_speed = 0, .by_turn = 1};
  }
  double most_turn() const override { return limits_.turn_rate; }
  double most_turn_change() const override { return limits_.turn_accel; }
  double top_speed_on(double curvature) const override {
    return limits_.turn_rate / std::max(std::abs(curvature), 1e-9);
  }
  Command command_for(Actuators target) const override {
    return {.speed = target.speed, .turn_rate = target.turn, .state = DriveState::driving};
  }
  Actuators target_of(const Command& command) const override {
    return {.speed = command.speed, .turn = command.turn_rate};
  }

 private:
  Limits limits_;
};

class Ackermann final : public Vehicle {
 public:
  explicit Ackermann(const Robot& robot) : limits_(robot.limits), wheelbase_(robot.wheelbase) {}

  YawRate yaw_rate(Actuators actuators) const override {
    const double tangent = std::tan(actuators.turn);
    return {.value = actuators.speed * tangent / wheelbase_,
            .by_speed = tangent / wheelbase_,
            .by_turn = actuators.speed * (1 + square(tangent)) / wheelbase_};
  }
  double most_turn() const override { return limits_.steer; }
  double most_turn_change() const override { return limits_.steer_rate; }
  double top_speed_on(double curvature) const override {
    // The wheels must reach their angle within about one wheelbase of driving.
    const double steer = std::atan(std::abs(curvature) * wheelbase_);
    return limits_.steer_rate * wheelbase_ / std::max(steer, 1e-9);
  }
  Command command_for(Actuators target) const override {
    return {.speed = target.speed,
            .turn_rate = yaw_rate(target).value,
            .steer = target.turn,
            .state = DriveState::driving};
  }
  Actuators target_of(const Command& command) const override {
    return {.speed = command.speed, .turn = command.steer};
  }

 private:
  Limits limits_;
  double wheelbase_;
};

}  // namespace

std::unique_ptr<Vehicle> make_vehicle(const Robot& robot) {
  if (robot.is_car()) return std::make_unique<Ackermann>(robot);
  return std::make_unique<Differential>(robot.limits);
}

}  // namespace retrace
