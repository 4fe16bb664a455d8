#include "retrace/formats/run_mcap.hpp"

#include <array>

namespace retrace {
namespace {

constexpr const char* kMapFrame = "map";
constexpr const char* kOdomFrame = "odom";
constexpr const char* kRobotFrame = "base_link";
constexpr const char* kLidarFrame = "lidar";

}  // namespace

void RunMcap::add(const Observation& observation, const Status& status, const Command& command) {
  const double t = observation.t;
  add_frames(observation, status.estimate);
  add_sensors(observation);
  writer_.write("/cmd_vel", t,
                ros::encode_twist({.speed = command.speed, .turn_rate = command.turn_rate}));
  std::string state(name_of(command.state));
  if (!command.reason.empty()) state += ": " + command.reason;
  writer_.write("/retrace/state", t, ros::encode_text(state));

  const std::optional<Pose3>& T_map_robot = status.estimate.T_map_robot;
  if (!T_map_robot) return;
  writer_.write("/retrace/pose", t,
                ros::encode_odometry({.transform = {{t, kMapFrame}, kRobotFrame, *T_map_robot}}));
  if (status.guidance) add_guidance(t, *status.guidance, *T_map_robot);
}

/// The mount goes on /tf at every step, so that it is there wherever a viewer starts to play.
void RunMcap::add_frames(const Observation& observation, const Estimate& estimate) {
  const double t = observation.t;
  if (observation.odom) T_odom_robot_ = Pose3::from_planar(*observation.odom);
  if (estimate.T_map_robot) T_map_odom_ = *estimate.T_map_robot * T_odom_robot_.inverse();
  const std::array frames{ros::Transform{{t, kMapFrame}, kOdomFrame, T_map_odom_},
                          ros::Transform{{t, kOdomFrame}, kRobotFrame, T_odom_robot_},
                          ros::Transform{{t, kRobotFrame}, kLidarFrame, T_robot_lidar_}};
  writer_.write("/tf", t, ros::encode_transforms(frames));
}

void RunMcap::add_sensors(const Observation& observation) {
  const double t = observation.t;
  const ros::Header at_lidar{t, kLidarFrame};
  if (observation.odom) {
    writer_.write("/odom", t,
                  ros::encode_odometry({.transform = {{t, kOdomFrame}, kRobotFrame, T_odom_robot_},
                                        .velocity = observation.velocity.value_or(Velocity{})}));
  }
  if (observation.gyro) writer_.write("/imu", t, ros::encode_gyro(at_lidar, *observation.gyro));
  if (observation.scan) writer_.write("/scan", t, ros::encode_scan(at_lidar, *observation.scan));
  if (observation.cloud)
    writer_.write("/points", t, ros::encode_cloud(at_lidar, *observation.cloud));
}

void RunMcap::add_guidance(double t, const Guidance& guidance, const Pose3& T_map_robot) {
  const Pose3 T_map_route = T_map_robot * Pose3::from_planar(guidance.T_route_robot.inverse());
  const auto add_line = [&](const std::string& topic, const std::vector<Vec2>& line) {
    ros::Path path{.header = {t, kMapFrame}};
    for (std::size_t i = 0; i < line.size(); ++i) {
      const Vec2 tangent = line[std::min(i + 1, line.size() - 1)] - line[i > 0 ? i - 1 : 0];
      path.poses.push_back(T_map_route * Pose3::from_planar({line[i], angle_of(tangent)}));
    }
    writer_.write(topic, t, ros::encode_path(path));
  };
  add_line("/retrace/plan", guidance.plan);
  add_line("/retrace/corridor_left", guidance.corridor_left);
  add_line("/retrace/corridor_right", guidance.corridor_right);

  ros::Path prediction{.header = {t, kMapFrame}};
  for (const Pose2& pose : guidance.prediction)
    prediction.poses.push_back(T_map_route * Pose3::from_planar(pose));
  writer_.write("/retrace/prediction", t, ros::encode_path(prediction));

  // In the robot's frame, since floats would lose the centimetres of large coordinates.
  const Pose2 T_robot_route = guidance.T_route_robot.inverse();
  PointCloud obstacles;
  for (const Vec2 point : guidance.obstacles) {
    const Vec2 seen = T_robot_route * point;
    obstacles.points.push_back({.x = static_cast<float>(seen.x), .y = static_cast<float>(seen.y)});
  }
  writer_.write("/retrace/obstacles", t, ros::encode_cloud({t, kRobotFrame}, obstacles));
}

}  // namespace retrace
