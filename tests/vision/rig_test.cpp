#include "retrace/vision/odometry.hpp"
#include "support/tracks.hpp"

namespace retrace::testing {
namespace {

using CameraRig = WithCamera;

std::shared_ptr<const StereoPair> first_pair(const sim::Scenario& scenario) {
  return sim::Simulator(scenario, sim::Phase::drive).observe().stereo;
}

TEST_F(CameraRig, AKnockInRollAndPitchIsMeasuredFromTheFirstPair) {
  sim::Scenario scenario = track({{1}});
  scenario.camera = {.width = 256, .height = 192, .knock_roll = -0.01, .knock_pitch = 0.02};
  vision::Rig rig;
  const vision::TruedPair pair = rig.trued(*first_pair(scenario), {});
  EXPECT_NEAR(rig.turn().x, -0.01, 0.002);
  EXPECT_NEAR(rig.turn().y, 0.02, 0.001);
  EXPECT_GT(pair.dense_points(4).size(), 4000U);
}

TEST_F(CameraRig, TheGroundStaysLevelThoughTheRobotMovedBetweenTheImages) {
  sim::Scenario scenario = track({{1}});
  const Pose3 mount = scenario.robot.T_robot_sensor;
  const Twist velocity = log_se3(mount.inverse() * exp_se3({{1, 0, 0}, {0, 0, 0.6}}) * mount);
  Random random(1);
  const sim::StereoRig camera({.right_delay = 0.008}, 12, 0, {}, {}, {Pose2{}}, random);
  const std::shared_ptr<const StereoPair> pair = camera.look(mount, 0, random, velocity);
  const auto mean_height = [&](const Twist& believed) {
    const std::vector<Point3f> points = vision::Rig().trued(*pair, believed).dense_points(3);
    double sum = 0;
    for (const Point3f& point : points) sum += std::abs(PointTransform(mount)(point).z);
    return sum / static_cast<double>(points.size());
  };
  EXPECT_LT(mean_height(velocity), 0.025);
  EXPECT_GT(mean_height({}), 0.04);
}

TEST_F(CameraRig, APatchIsFoundToAFractionOfAPixelInAnotherExposure) {
  const Image image = vision::grey_image(first_pair(track({{1}}))->left);
  Image moved = image;
  for (std::size_t i = 1; i < image.pixels.size(); ++i)
    moved.pixels[i] = (2 * image.pixels[i] + image.pixels[i - 1]) / 4 + 20;
  double error = 0;
  int found = 0;
  for (int column = 30; column < 230; column += 4) {
    const auto u = static_cast<float>(column);
    const std::optional<vision::Patch> patch = vision::Patch::cut(image, u, 150);
    const std::optional<vision::Warp> warp =
        patch ? patch->find_in(moved, {u + 1, 149}) : std::nullopt;
    if (!warp) continue;
    ++found;
    error += std::hypot(warp->u - u - 1.0 / 3, warp->v - 150.0);
  }
  EXPECT_GT(found, 40);
  EXPECT_LT(error / found, 0.15);
}

}  // namespace
}  // namespace retrace::testing
