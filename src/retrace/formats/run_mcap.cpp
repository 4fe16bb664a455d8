#include "retrace/formats/run_mcap.hpp"

#include <algorithm>
#include <array>

#include "retrace/formats/ros/display.hpp"
#include "retrace/formats/ros/sweep.hpp"

namespace retrace::formats {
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
  for (const auto& [topic, message] : ros::displays_of(status, {t, kMapFrame}, kRobotFrame)) {
    writer_.write("/" + std::string(topic), t, message);
  }
}

/// The mount goes on /tf at every step, so that it is there wherever a viewer starts to play.
void RunMcap::add_frames(const Observation& observation, const Estimate& estimate) {
  const double t = observation.t;
  if (observation.odom) T_odom_robot_ = Pose3::from_planar(*observation.odom);
  if (estimate.T_map_robot) T_map_odom_ = *estimate.T_map_robot * T_odom_robot_.inverse();
  std::vector frames{ros::Transform{{t, kMapFrame}, kOdomFrame, T_map_odom_},
                     ros::Transform{{t, kOdomFrame}, kRobotFrame, T_odom_robot_},
                     ros::Transform{{t, kRobotFrame}, kLidarFrame, T_robot_sensor_}};
  for (const FurtherSensor& sensor : further_) {
    frames.push_back({{t, kRobotFrame}, ros::frame_of_sensor(sensor.name), sensor.T_robot_sensor});
  }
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
  if (observation.gyro)
    writer_.write("/imu", t, ros::encode_imu({at_lidar, observation.gyro, observation.accel}));
  if (observation.gnss)
    writer_.write("/fix", t, ros::encode_nav_sat({t, kRobotFrame}, *observation.gnss));
  if (observation.scan) writer_.write("/scan", t, ros::encode_scan(at_lidar, *observation.scan));
  if (observation.cloud)
    writer_.write("/points", t, ros::encode_cloud(at_lidar, *observation.cloud));
  for (const SensorData& data : observation.sensors) {
    const auto sensor = std::ranges::find(further_, data.name, &FurtherSensor::name);
    if (sensor == further_.end()) continue;
    const std::string topic = topic_of(*sensor);
    const std::string full_topic = topic.starts_with('/') ? topic : '/' + topic;
    const ros::Header header{t + data.time_offset, ros::frame_of_sensor(data.name)};
    if (data.scan) writer_.write(full_topic, t, ros::encode_scan(header, *data.scan));
    if (data.cloud) writer_.write(full_topic, t, ros::encode_cloud(header, *data.cloud));
  }
}

}  // namespace retrace::formats
