#include <gtest/gtest.h>

#include "retrace/control/actuator_model.hpp"
#include "retrace/control/controller.hpp"
#include "retrace/core/random.hpp"
#include "retrace/route/route.hpp"
#include "support/routes.hpp"

namespace retrace::control {
namespace {

template <std::size_t Size>
std::array<double, Size> nudged(std::array<double, Size> values, std::size_t i, double by) {
  values[i] += by;
  return values;
}

TEST(MpcProblem, AnalyticJacobiansMatchNumericalOnes) {
  constexpr double kNudge = 1e-6;
  Random random(1);
  for (int trial = 0; trial < 200; ++trial) {
    const Robot robot = trial % 2 == 0 ? testing::skid_steer() : testing::small_car();
    const auto vehicle = make_vehicle(robot);
    const MpcProblem problem{.vehicle = vehicle.get(), .body = &robot.footprint, .turn_gain = 0.9};
    const MpcState x{random.normal(), random.normal(), random.normal(2), random.normal(),
                     random.normal(0.2)};
    const MpcInput u{random.normal(), random.normal()};
    MpcProblem::Jacobian jacobian;
    problem.advance(x, u, &jacobian);
    const MpcStage stage{.corridor = {{}, unit_vector(random.normal())},
                         .least_offset = -1,
                         .most_offset = 1,
                         .keep_out = {{{random.normal(), random.normal()}, 0.3}}};
    const auto value = [&](std::size_t index, const MpcState& at) {
      return problem.constraint(stage, index, at, unit_vector(at[2])).value;
    };

    for (std::size_t row = 0; row < 3; ++row) {
      for (std::size_t i = 0; i < x.size(); ++i) {
        const double change = problem.advance(nudged(x, i, kNudge), u)[row] -
                              problem.advance(nudged(x, i, -kNudge), u)[row];
        ASSERT_NEAR(jacobian.by_state[row][i], change / (2 * kNudge), 1e-6);
      }
      for (std::size_t i = 0; i < u.size(); ++i) {
        const double change = problem.advance(x, nudged(u, i, kNudge))[row] -
                              problem.advance(x, nudged(u, i, -kNudge))[row];
        ASSERT_NEAR(jacobian.by_input[row][i], change / (2 * kNudge), 1e-6);
      }
      for (std::size_t i = 0; i < 3; ++i) {
        const double change = value(row, nudged(x, i, kNudge)) - value(row, nudged(x, i, -kNudge));
        ASSERT_NEAR(problem.constraint(stage, row, x, unit_vector(x[2])).gradient[i],
                    change / (2 * kNudge), 1e-6);
      }
    }
  }
}

class MpcSolver : public ::testing::Test {
 protected:
  /// Asks for 2 m/s along y = 0.5, which is more than the robot may do.
  MpcSolver() {
    for (int k = 1; k <= 20; ++k) {
      const Vec2 point{0.4 * k, 0.5};
      problem_.stages.push_back({.along = {point, {1, 0}},
                                 .across = {point, {0, 1}},
                                 .weights = {.along = 1, .across = 20, .yaw = 2},
                                 .corridor = {{}, {0, 1}}});
    }
  }
  MpcSolution solved() const { return solve(problem_, std::vector<MpcInput>(20, {0.2, 0})); }

  Robot robot_ = testing::small_car();
  std::unique_ptr<Vehicle> vehicle_ = make_vehicle(robot_);
  MpcProblem problem_{
      .vehicle = vehicle_.get(),
      .body = &robot_.footprint,
      .lead = 0.3,
      .bounds = {{{.least = 0, .most = 1, .rate = 0.8}, {.least = -0.3, .most = 0.3, .rate = 0.5}}},
      .input_weights = {0.1, 0.1}};
};

TEST_F(MpcSolver, KeepsCommandsAndRatesWithinBounds) {
  const MpcSolution solution = solved();
  ASSERT_EQ(solution.status, MpcSolution::Status::solved);
  MpcState x = problem_.initial;
  for (std::size_t k = 0; k < 20; x = solution.states[k++]) {
    for (std::size_t i = 0; i < 2; ++i) {
      const double command = x[3 + i] + problem_.lead * solution.inputs[k][i];
      EXPECT_LE(std::abs(solution.inputs[k][i]), problem_.bounds[i].rate + 1e-12);
      EXPECT_LE(command, problem_.bounds[i].most + 1e-12);
      EXPECT_GE(command, problem_.bounds[i].least - 1e-12);
    }
  }
  EXPECT_NEAR(x[3], 1, 0.01);
  EXPECT_NEAR(x[1], 0.5, 0.05);
}

TEST_F(MpcSolver, StopsExactlyAtTheCorridorAndIsNotPushedOffItsInside) {
  for (MpcStage& stage : problem_.stages) stage.most_offset = 0.2;
  EXPECT_NEAR(solved().states.back()[1], 0.2, 0.002);
  for (MpcStage& stage : problem_.stages) stage.most_offset = 0.7;
  EXPECT_NEAR(solved().states.back()[1], 0.5, 0.05);
}

TEST_F(MpcSolver, ReportsAnInfeasibleProblem) {
  problem_.stages[1].least_offset = 1;
  EXPECT_EQ(solved().status, MpcSolution::Status::infeasible);
}

class ControllerStep : public ::testing::TestWithParam<MpcMode> {
 protected:
  Command command_at(const Pose2& pose, Actuators actuators, std::vector<Disc> discs = {}) {
    const ObstacleField field(std::move(discs));
    return controller_
        .step({.track = track_, .obstacles = field, .pose = pose, .actuators = actuators})
        .command;
  }

  Track track_{Route(testing::along({{10, 0}}), 1).points()};
  Controller controller_{testing::skid_steer(), 0.3, {.mode = GetParam()}};
};

TEST_P(ControllerStep, NanGivesAStopAndAReset) {
  const Command first = command_at({}, {});
  EXPECT_GT(first.speed, 0);
  const Command stop = command_at({{NAN, 0}}, {});
  EXPECT_EQ(stop, halt(DriveState::stopped, "the controller met a number that is not finite"));
  EXPECT_EQ(command_at({}, {.turn = NAN}), stop);
  EXPECT_EQ(command_at({}, {}), first);
}

TEST_P(ControllerStep, UnavoidableObstacleGivesAStop) {
  const Command command = command_at({}, {.speed = 1}, {{{1.7, 0}, 1}});
  EXPECT_EQ(command, halt(DriveState::waiting, command.reason));
  EXPECT_FALSE(command.reason.empty());
}

INSTANTIATE_TEST_SUITE_P(BothModes, ControllerStep,
                         ::testing::Values(MpcMode::homotopy, MpcMode::direct));

TEST(ActuatorModel, LeadTimeInvertsTheLag) {
  const Robot robot = testing::skid_steer();
  ActuatorModel model(robot);
  model.send({.speed = 0.4 * lead_time(robot.lag, 0.1)});
  model.advance(0.1);
  EXPECT_NEAR(model.state().speed, 0.04, 1e-9);
}

}  // namespace
}  // namespace retrace::control
