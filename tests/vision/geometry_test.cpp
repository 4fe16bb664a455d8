#include "retrace/core/random.hpp"
#include "retrace/vision/odometry.hpp"
#include "retrace/vision/selection.hpp"
#include "support/tracks.hpp"

namespace retrace::testing {
namespace {

const StereoPair kBlankPair{{.fx = 300, .fy = 300, .cx = 200, .cy = 150, .baseline = 0.2},
                            {.width = 400, .height = 300}};

Look random_look(Random& random) {
  return {.bits = {random.bits(), random.bits(), random.bits(), random.bits()}};
}

std::vector<Landmark> random_landmarks(Random& random) {
  std::vector<Landmark> landmarks(300);
  for (Landmark& landmark : landmarks) {
    const double x = random.uniform(3, 15);
    landmark = {
        .position = to_point({x, x * random.uniform(-0.5, 0.5), x * random.uniform(-0.4, 0.4)}),
        .look = random_look(random)};
  }
  return landmarks;
}

/// A share of the features is in the wrong place altogether.
vision::StereoFrame frame_of(const std::vector<Landmark>& landmarks, const Pose3& T_map_robot,
                             double wrong, Random& random) {
  const PointTransform to_robot(T_map_robot.inverse());
  std::vector<vision::Feature> features;
  for (const Landmark& landmark : landmarks) {
    Point3f pixel =
        vision::pixel_of(kBlankPair.camera, to_robot(landmark.position)) +
        to_point({random.normal(vision::kPixelSigma), random.normal(vision::kPixelSigma),
                  random.normal(vision::kDisparitySigma)});
    if (random.uniform() < wrong)
      pixel = to_point({random.uniform(0, 400), random.uniform(0, 300), 8});
    if (pixel.x >= 0 && pixel.x < 400 && pixel.y >= 0 && pixel.y < 300)
      features.push_back({pixel.x, pixel.y, pixel.z, landmark.look});
  }
  return {kBlankPair, {}, features};
}

TEST(PoseSolver, FindsThePoseWithinItsCovarianceThoughHalfTheMatchesAreWrong) {
  Random random(1);
  for (int trial = 0; trial < 20; ++trial) {
    const std::vector<Landmark> landmarks = random_landmarks(random);
    const Pose3 truth = Pose3::from_euler({random.uniform(-1, 1), random.uniform(-0.4, 0.4), 0.02},
                                          {0.01, -0.02, random.uniform(-0.2, 0.2)});
    const vision::StereoFrame frame = frame_of(landmarks, truth, 0.5, random);
    vision::Matcher matcher(frame, std::nullopt);
    matcher.add({.landmarks = landmarks});
    const vision::PoseSolution found = vision::solve_pose(
        frame, matcher, {.covariance = diagonal_covariance({{1, 1, 1}, {0.3, 0.3, 0.3}})});
    const Pose3 error = truth.inverse() * found.T_map_robot.mean;
    EXPECT_LT(length_of(error), 3 * found.T_map_robot.position_sigma()) << trial;
    EXPECT_LT(found.T_map_robot.position_sigma(), 0.03);
    EXPECT_NEAR(found.inliers.size(), matcher.matches().size() / 2.0, 30);
  }
}

TEST(PoseSolver, LandmarksOfAnUncertainExperienceGiveALessCertainPose) {
  Random random(2);
  const std::vector<Landmark> landmarks = random_landmarks(random);
  const vision::StereoFrame frame = frame_of(landmarks, {}, 0, random);
  const auto sigma_with = [&](double doubt) {
    vision::Matcher matcher(frame, std::nullopt);
    matcher.add({.landmarks = landmarks,
                 .T_map_view = {.covariance = diagonal_covariance({{doubt, doubt, doubt}, {}})}});
    return vision::solve_pose(frame, matcher,
                              {.covariance = diagonal_covariance({{1, 1, 1}, {1, 1, 1}})})
        .T_map_robot.position_sigma();
  };
  EXPECT_GT(sigma_with(0.2), 3 * sigma_with(0));
}

/// Four keyframes, 0.4 m apart but believed to be elsewhere. A tenth of their points are wrong.
std::deque<vision::WindowFrame> misplaced_window(double right_yaw) {
  Random random(3);
  const std::vector<Landmark> landmarks = random_landmarks(random);
  const StereoCamera& camera = kBlankPair.camera;
  std::deque<vision::WindowFrame> window;
  for (int k = 0; k < 4; ++k) {
    const Pose3 truth{{0.4 * k, 0, 0}};
    window.push_back({truth * Pose3::from_planar({{0.03 * k, 0.01 * k}, 0.002 * k})});
    for (std::size_t i = 0; i < landmarks.size(); ++i) {
      const double noise = random.uniform() < 0.1 ? 5 : 0.1;
      Point3f pixel =
          vision::pixel_of(camera, PointTransform(truth.inverse())(landmarks[i].position));
      const double bearing = std::atan((pixel.x - pixel.z - camera.cx) / camera.fx);
      pixel.z = static_cast<float>(pixel.x - camera.cx - camera.fx * std::tan(bearing + right_yaw));
      window.back().points.push_back(
          {i, pixel + to_point({random.normal(noise), random.normal(noise), random.normal(0.05)})});
    }
  }
  return window;
}

TEST(Bundle, PullsKeyframesBackFromWrongPoses) {
  std::deque<vision::WindowFrame> window = misplaced_window(0);
  EXPECT_NEAR(vision::adjust_bundle(window, kBlankPair.camera, 0), 0, 3e-4);
  EXPECT_LT(length_of(Pose3{{-1.2, 0, 0}} * window.back().T_odom_camera), 0.005);
}

TEST(Bundle, FindsTheYawOfTheRightCameraAndWithItTheScale) {
  std::deque<vision::WindowFrame> window = misplaced_window(0.004);
  double yaw = 0;
  for (int round = 0; round < 5; ++round)
    yaw = vision::adjust_bundle(window, kBlankPair.camera, yaw);
  EXPECT_NEAR(yaw, 0.004, 3e-4);
  EXPECT_LT(length_of(Pose3{{-1.2, 0, 0}} * window.back().T_odom_camera), 0.015);
}

TEST(Matcher, AFeatureTakesTheMostAlikeLandmarkOfAnyView) {
  Random random(5);
  const std::vector<Landmark> exact = random_landmarks(random);
  std::vector<Landmark> faded = exact;
  for (Landmark& landmark : faded) landmark.look.bits[0] ^= 0xfffff;
  const vision::StereoFrame frame = frame_of(exact, {}, 0, random);
  vision::Matcher matcher(frame, std::nullopt);
  for (const std::span<const Landmark> view : {std::span<const Landmark>(faded), {exact}, {faded}})
    matcher.add({.landmarks = view});
  ASSERT_EQ(matcher.matches().size(), frame.features().size());
  for (const vision::LandmarkMatch& match : matcher.matches()) EXPECT_EQ(match.view, 1);
}

TEST(Looks, DifferByTheirUnequalBits) {
  Random random(6);
  const Look look = random_look(random);
  int set = 0;
  for (const std::uint64_t word : look.bits) set += std::popcount(word);
  EXPECT_EQ(distance(look, {}), set);
  EXPECT_EQ(distance({.bits = {~0ULL, ~0ULL, ~0ULL, ~0ULL}}, Look{}), 256);
}

TEST(Selection, RanksFirstTheRunThatSharesTheMostFeatures) {
  Random random(4);
  PoseGraph graph;
  for (int run = 0; run < 100; ++run) graph.add(retrace::Run{});
  vision::ExperienceSelector selector;
  for (VertexId vertex = 0; vertex < 4; ++vertex) {
    graph.add(Vertex{});
    const std::vector<Landmark> taught = random_landmarks(random);
    std::vector<Landmark> live = random_landmarks(random);
    for (std::uint8_t run = 0; run < 100; ++run) {
      const std::vector<Landmark> seen = random_landmarks(random);
      if (run == 37) std::copy_n(seen.begin(), 100, live.begin());
      graph.set_experience({vertex, run},
                           Experience{.run = run, .words = vision::bag_of_words(seen, taught)});
    }
    selector.add(graph, vertex, vision::bag_of_words(live, taught));
  }
  EXPECT_EQ(selector.choose(graph, 3, 5).front().slot, 37);
}

using Imaging = WithCamera;

TEST_F(Imaging, FeaturesAndDenseDepthLieOnTheGroundAndNotInTheSky) {
  sim::Scenario scenario = track({{1}});
  scenario.world.clear();
  const std::shared_ptr<const StereoPair> pair =
      sim::Simulator(scenario, sim::Phase::teach).observe().stereo;
  const vision::StereoFrame frame(*pair, scenario.robot.T_robot_sensor,
                                  vision::find_features(*pair, {}));
  std::array<int, 2> on_ground{};
  for (const vision::Feature& feature : frame.features()) {
    on_ground.at(static_cast<int>(feature.look.channel)) +=
        std::abs(frame.landmark_of(feature).position.z) < 0.06 ? 1 : 0;
  }
  EXPECT_GT(on_ground[0] + on_ground[1], 0.85 * frame.features().size());
  EXPECT_GT(on_ground[1], 50) << "colour-constant";
  const std::vector<Point3f> points = vision::dense_points(*pair, 4);
  EXPECT_GT(points.size(), 4000U);
  const PointTransform to_robot(scenario.robot.T_robot_sensor);
  for (const Point3f& point : points) ASSERT_LT(to_robot(point).z, 0.15);
}

}  // namespace
}  // namespace retrace::testing
