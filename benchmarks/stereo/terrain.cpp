#include <fmt/core.h>

#include "retrace/navigation/perception/height_survey.hpp"
#include "retrace/sim/drives/teach_script.hpp"
#include "retrace/sim/run.hpp"
#include "retrace/vision/localizer.hpp"
#include "retrace/vision/terrain_assessor.hpp"
#include "stereo/studies.hpp"

namespace retrace::bench {
namespace {

/// An obstacle is taken away once the robot's origin is this near, and must be found by then, m.
constexpr double kLastChance = 1.5;
/// A patch counts as clear this far from every obstacle, m.
constexpr double kClearOfObstacle = 1.2;

struct Counts {
  int placed = 0;
  int found = 0;
  int clear = 0;
  int false_alarms = 0;
};

/// Two things in the lane, from a post of 6 cm to a crate, and from 0.25 to 1 m high.
std::vector<sim::Body> place_obstacles(const sim::Scenario& scenario,
                                       const std::vector<Pose2>& script, Random& random) {
  std::vector<sim::Body> bodies;
  const double length = sim::length_of(scenario.route);
  for (const double share : {0.25, 0.65}) {
    const Pose2 pose = sim::pose_along(scenario.route, length * (share + random.uniform(0, 0.3))) *
                       Pose2{{0, random.uniform(-0.3, 0.3)}, random.uniform(0, kPi)};
    const auto is_near = [&](const Pose2& robot) {
      return distance(robot.position, pose.position) < kLastChance;
    };
    bodies.push_back(
        {.shape = random.uniform() < 0.5
                      ? sim::disc(pose.position, random.uniform(0.03, 0.25))
                      : sim::box(pose, {random.uniform(0.15, 0.6), random.uniform(0.1, 0.4)}),
         .height = random.uniform(0.25, 1),
         .vanishes = scenario.period *
                     static_cast<double>(std::find_if(script.begin(), script.end(), is_near) -
                                         script.begin())});
  }
  return bodies;
}

/// The robot is carried along beside the taught line, and localizes by itself.
void add_drive(sim::Scenario scenario, const Map& map, const std::vector<Vec2>& vertices,
               Counts& counts) {
  Random random(scenario.settings.seed);
  const std::vector<Pose2> script = sim::teach_script(scenario);
  scenario.obstacles = place_obstacles(scenario, script, random);
  scenario.start_offset = {{0, random.uniform(-0.08, 0.08)}, random.uniform(-0.03, 0.03)};
  const VisionOptions& options = scenario.settings.vision;
  const Pose3& mount = scenario.robot.T_robot_sensor;
  sim::Simulator simulator(scenario, sim::Phase::drive);
  vision::StereoOdometry odometry(mount, options);
  vision::StereoLocalizer localizer(map, options, {.blind_distance = 2, .largest_sigma = 0.5});
  localizer.restart({.hint = 0});
  vision::TerrainAssessor assessor(map, scenario.robot, options, navigation::kStereoVertexSpacing,
                                   scenario.settings.margin);
  std::vector<bool> is_found(scenario.obstacles.size());

  for (const Pose2& pose : script) {
    simulator.carry_to(pose * scenario.start_offset);
    const sim::Truth& truth = simulator.truth();
    const std::shared_ptr<const StereoPair> pair = simulator.observe().stereo;
    const vision::StereoStep step = odometry.step(
        pair.get(), {.covariance = diagonal_covariance({{0.15, 0.03, 0.02}, {0.01, 0.01, 0.05}})});
    localizer.step(step);
    if (!localizer.tracking().is_placed()) continue;
    localizer.tracking().move_to_nearest();
    std::vector<Point3f> points = vision::dense_points(*pair, options.assessed_range);
    std::transform(points.begin(), points.end(), points.begin(), PointTransform(mount));
    assessor.add(step.motion.mean, points);
    for (const SolidPoint& point : assessor.assess(localizer.tracking().fix()).points) {
      for (std::size_t i = 0; i < is_found.size(); ++i) {
        const sim::Body& body = scenario.obstacles[i];
        if (!point.taught && body.is_present(truth.t) &&
            body.shape.distance_to(truth.pose * point.position) < 0.15)
          is_found[i] = true;
      }
    }
    for (const vision::TerrainAssessor::Verdict& verdict : assessor.verdicts()) {
      const auto is_near = [&](const sim::Body& body) {
        return body.is_present(truth.t) &&
               body.shape.distance_to(vertices[verdict.vertex]) < kClearOfObstacle;
      };
      if (std::any_of(scenario.obstacles.begin(), scenario.obstacles.end(), is_near)) continue;
      ++counts.clear;
      counts.false_alarms += verdict.change > options.change_height ? 1 : 0;
    }
  }
  counts.placed += static_cast<int>(is_found.size());
  counts.found += static_cast<int>(std::count(is_found.begin(), is_found.end(), true));
}

}  // namespace

void assess_terrain(sim::Scenario scenario, int drives) {
  MemoryMap map;
  std::vector<Vec2> vertices;
  sim::teach(scenario, map, [&](const sim::Step& step) {
    vertices.resize(map.graph().vertices().size(), step.sample.pose.position);
  });
  Counts counts;
  for (int drive = 0; drive < drives; ++drive) {
    scenario.settings.seed = 100 + drive;
    scenario.hour = 10 + 4.0 * drive / drives;
    add_drive(scenario, map, vertices, counts);
  }
  fmt::print("{} of {} obstacles found in time; {} false alarms in {} clear patches, {:.3f} %\n",
             counts.found, counts.placed, counts.false_alarms, counts.clear,
             100.0 * counts.false_alarms / counts.clear);
}

}  // namespace retrace::bench
