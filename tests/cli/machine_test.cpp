#include "cli/program.hpp"
#include "retrace/sim/ray_caster.hpp"

namespace retrace::testing {
namespace {

class Machine : public Program {
 protected:
  /// A row of the summary's table of the robot.
  double measured(std::string_view file, std::string_view key) const {
    const std::string json = read(file);
    const std::string label = "\"measured\": ";
    const std::size_t row = json.find(fmt::format("\"{}\": {{", key));
    return std::stod(json.substr(json.find(label, row)).substr(label.size()));
  }

  void expect_flaws_of_the_example(std::string_view summary) const {
    EXPECT_NEAR(measured(summary, "delay"), 0.25, 0.05);
    EXPECT_NEAR(measured(summary, "mount_yaw"), 0.03, 0.008);
    EXPECT_NEAR(measured(summary, "wheel_scale"), 1.03, 0.01);
    EXPECT_NEAR(measured(summary, "turn_slip"), 0.8, 0.04);
  }
};

TEST_F(Machine, CalibrationFindsTheFlawsByDrivingAndAgainFromTheLog) {
  ASSERT_TRUE(
      succeeds("sim examples/scenarios/calibrate.yaml --record --mcap drive.mcap --out driven"));
  expect_flaws_of_the_example("driven/summary.json");

  write("cart.yaml", read("examples/robots/cart.yaml"));
  ASSERT_TRUE(succeeds("calibrate drive.mcap --robot cart.yaml --write bag.yaml --out bagged"));
  expect_flaws_of_the_example("bagged/summary.json");
  ASSERT_TRUE(succeeds("calibrate driven/drive.jsonl --robot cart.yaml --out logged"));
  expect_flaws_of_the_example("logged/summary.json");
  EXPECT_TRUE(holds(read("cart.calibrated.yaml"), "\ndelay: 0.2"));
  EXPECT_TRUE(succeeds("sim examples/scenarios/demo.yaml --robot cart.calibrated.yaml"));
  EXPECT_TRUE(refuses("calibrate driven/drive.jsonl --robot cart.yaml", "is not overwritten"));
}

TEST_F(Machine, CalibrationNeedsSomethingToLearnFrom) {
  write("cart.yaml", read("examples/robots/cart.yaml"));
  EXPECT_TRUE(refuses("calibrate --robot cart.yaml", "either a log or --link"));
  EXPECT_EQ(run("calibrate --robot cart.yaml --link stdio").status, 1);
  EXPECT_FALSE(exists("cart.calibrated.yaml"));
}

TEST_F(Machine, APlanarLaserClimbsATaughtRampButNotPastACrateOnIt) {
  if (!sim::RayCaster::is_available()) GTEST_SKIP() << "built without Embree";
  ASSERT_TRUE(succeeds("sim examples/scenarios/ramp.yaml --out out"));
  EXPECT_LT(figure("out/summary.json", "greatest_deviation"), 0.1);

  std::string steep = read("examples/scenarios/ramp.yaml");
  write("steep.yaml",
        steep.replace(steep.find("width: 3, height: 0.5"), 21, "width: 2, height: 0.8"));
  EXPECT_TRUE(succeeds("sim steep.yaml")) << "a narrow one of 20 %";

  write("shut.yaml", read("examples/scenarios/ramp.yaml") +
                         "obstacles: [{box: [0.3, 9], along: 9.5, height: 3}]\ntime_limit: 40\n");
  EXPECT_EQ(run("sim shut.yaml --out shut").status, 1);
  EXPECT_GT(figure("shut/summary.json", "least_clearance"), 0.1);
}

TEST_F(Machine, TheFifthRepeatOfSideSlopesStraysHalfAsFarAsTheFirst) {
  if (!sim::RayCaster::is_available()) GTEST_SKIP() << "built without Embree";
  std::vector<double> errors;
  for (int repeat = 0; repeat < 5; ++repeat) {
    ASSERT_TRUE(succeeds("sim examples/scenarios/side-slope.yaml --state state --out out"));
    errors.push_back(figure("out/summary.json", "lateral_rmse"));
  }
  EXPECT_LT(errors.back(), errors.front() / 2);
}

TEST_F(Machine, ADamagedStateIsRefusedAndLeftAlone) {
  ASSERT_TRUE(succeeds("sim examples/scenarios/calibrate.yaml --state state"));
  const std::string cut = read("state/learned.json").substr(0, 60);
  write("state/learned.json", cut);
  EXPECT_TRUE(refuses("sim examples/scenarios/calibrate.yaml --state state", "learned.json"));
  EXPECT_EQ(read("state/learned.json"), cut);
}

}  // namespace
}  // namespace retrace::testing
