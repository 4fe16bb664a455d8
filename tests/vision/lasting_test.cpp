#include "retrace/vision/localizer.hpp"
#include "support/tracks.hpp"

namespace retrace::testing {
namespace {

class Lasting : public WithCamera {
 protected:
  /// What odometry makes of the view from the scenario's start.
  static vision::StereoStep first_step(const sim::Scenario& scenario) {
    return vision::StereoOdometry(scenario.robot.T_robot_sensor, scenario.settings.vision)
        .step(sim::Simulator(scenario, sim::Phase::drive).observe().stereo.get(), {});
  }

  /// Of a robot that believes itself to be at the first vertex.
  static std::optional<Pose3> fix_of(const sim::Scenario& scenario, const Map& map,
                                     int frames = 1) {
    vision::StereoLocalizer localizer(map, scenario.settings.vision,
                                      {.blind_distance = 2, .largest_sigma = 0.5});
    localizer.tracking().take({.T_vertex_robot = {.covariance = diagonal_covariance(
                                                      {{0.03, 0.03, 0.01}, {0.01, 0.01, 0.01}})}});
    const vision::StereoStep step = first_step(scenario);
    for (int frame = 0; frame < frames; ++frame) localizer.step(step);
    if (!localizer.tracking().is_matched()) return std::nullopt;
    return localizer.tracking().fix().T_vertex_robot.mean;
  }
};

TEST_F(Lasting, FeaturesFixThePoseAtNightWhereCornersDoNot) {
  sim::Scenario scenario = track({{1}});
  MemoryMap map;
  sim::teach(scenario, map);
  scenario.hour = 23;
  scenario.start_offset = {{0, 0.05}, 0.02};
  // They are trusted little against a belief, and so take a second to correct one.
  const Pose2 found = fix_of(scenario, map, 8).value_or(Pose3{}).planar();
  EXPECT_LT(distance(found.position, scenario.start_offset.position), 0.035);
  EXPECT_NEAR(found.yaw, 0.02, 0.008);
  scenario.settings.vision.lasting_features = 0;
  EXPECT_FALSE(fix_of(scenario, map));
}

TEST_F(Lasting, ABeliefThatIsHalfAMetreOutIsCorrectedAndNotConfirmed) {
  sim::Scenario scenario = track({{1}});
  MemoryMap map;
  sim::teach(scenario, map);
  scenario.start_offset = {{-0.3, 0.3}};
  const Pose2 found = fix_of(scenario, map, 8).value_or(Pose3{}).planar();
  EXPECT_LT(distance(found.position, scenario.start_offset.position), 0.03);
}

TEST_F(Lasting, FeaturesOfAnotherPlaceDoNotConfirmAWrongBelief) {
  sim::Scenario scenario = track({{1.5}});
  scenario.world.clear();
  MemoryMap map;
  sim::teach(scenario, map);
  for (int place = 1; place <= 16; ++place) {
    scenario.start_offset = {{0.7 * place, 0.9 + 0.1 * place}, 0.1 * place};
    scenario.hour = place % 2 == 0 ? 12 : 23;
    EXPECT_FALSE(fix_of(scenario, map)) << place;
  }
}

TEST_F(Lasting, StoredLandmarksOfEachKindCoverTheImageToItsBottom) {
  sim::Scenario scenario = track({{1}});
  scenario.camera = sim::CameraModel{};
  scenario.settings.vision.features = 1200;
  MemoryMap map;
  sim::teach(scenario, map);
  const PointTransform to_sensor(scenario.robot.T_robot_sensor.inverse());
  const StereoCamera camera = first_step(scenario).pair->images.camera;
  for (VertexId vertex = 0; vertex < map.graph().vertices().size(); ++vertex) {
    std::array<int, 3> in_last_quarter{};
    for (const Landmark& landmark : map.submap(vertex).landmarks) {
      const float row = vision::pixel_of(camera, to_sensor(landmark.position)).y;
      in_last_quarter.at(static_cast<int>(landmark.look.channel)) += row > 1.5 * camera.cy ? 1 : 0;
    }
    for (const int count : in_last_quarter) EXPECT_GT(count, 20) << vertex;
  }
}

}  // namespace
}  // namespace retrace::testing
