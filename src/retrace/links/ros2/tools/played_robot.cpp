#include "retrace/links/ros2/tools/played_robot.hpp"

#include <utility>

#include "retrace/formats/ros/cameras.hpp"
#include "retrace/formats/ros/sweep.hpp"
#include "retrace/formats/text/json_cursor.hpp"
#include "retrace/formats/text/json_writer.hpp"
#include "retrace/links/ros2/inputs/further_inputs.hpp"
#include "retrace/links/ros2/wire/commands.hpp"

namespace retrace::ros2 {
namespace {

constexpr const char* kPlayedOdomFrame = "odom";
constexpr const char* kPlayedLidarFrame = "lidar";
constexpr const char* kPlayedOpticalFrame = "camera_optical";
constexpr Qos kSensorQos{Delivery::best_effort, 5};

PlayedRobot::Answer parse_answer(std::string_view line) {
  PlayedRobot::Answer answer;
  formats::JsonCursor json(line);
  json.members([&](std::string_view key) {
    if (key == "t") {
      answer.t = json.number();
    } else {
      json.skip_value();
    }
  });
  using enum DriveState;
  for (const DriveState state : {teaching, localizing, driving, waiting, lost, arrived}) {
    const std::string member = R"("state":)" + formats::json_of(name_of(state)).text;
    if (line.find(member) != std::string_view::npos) answer.state = state;
  }
  return answer;
}

}  // namespace

PlayedRobot::PlayedRobot(Node& node, const Options& options, const Robot& robot, bool has_cloud,
                         const Notify& notify)
    : node_(node),
      options_(options),
      robot_(robot),
      robot_frame_(options.base_frame.empty() ? "base_link" : options.base_frame),
      tf_(node.advertise("/tf", ros::kTransforms, {.depth = 100})),
      tf_static_(node.advertise("/tf_static", ros::kTransforms, {Delivery::latched})),
      commands_(node, options, options.topics.command, message_type(options.command_type), {},
                notify),
      answers_(node, options, "retrace/status", ros::kText, {}, notify),
      waiter_(node.make_waiter()) {
  check_command_type(options.command_type, robot);
  if (sensor_named(robot, "lidar") == nullptr) {
    lidar_ = node.advertise(options.topics.scan, has_cloud ? ros::kCloud : ros::kScan, kSensorQos);
  }
  if (options.sim_time) clock_ = node.advertise("/clock", ros::kClock, {});
  if (options.topics.odom != kNoTopic) {
    odometry_ = node.advertise(options.topics.odom, ros::kOdometry, {.depth = 10});
  }
  if (options.topics.imu != kNoTopic)
    imu_ = node.advertise(options.topics.imu, ros::kImu, kSensorQos);
  if (options.topics.gnss != kNoTopic)
    gnss_ = node.advertise(options.topics.gnss, ros::kNavSatFix, kSensorQos);
  if (options.topics.battery != kNoTopic)
    battery_ = node.advertise(options.topics.battery, ros::kBattery, kSensorQos);
  std::vector<ros::Transform> mounts{{{0, robot_frame_}, kPlayedLidarFrame, robot.T_robot_sensor}};
  if (options.topics.left != kNoTopic) {
    const ros::Header sensor{0, kPlayedLidarFrame};
    mounts.push_back({sensor, kPlayedOpticalFrame, ros::sensor_in_optical_frame().inverse()});
    for (const std::string& topic : camera_topics(options)) {
      cameras_.emplace_back(node.advertise(topic, ros::kImage, {.depth = 2}),
                            node.advertise(ros::camera_info_topic(topic), ros::kCameraInfo, {}));
    }
  }
  const ros::Header body{0, robot_frame_};
  for (const FurtherSensor& sensor : robot.sensors) {
    mounts.push_back({body, ros::frame_of_sensor(sensor.name), sensor.T_robot_sensor});
  }
  tf_static_->publish(ros::encode_transforms(mounts).bytes);
  waiter_->watch(commands_.subscription());
  waiter_->watch(answers_.subscription());
}

void PlayedRobot::publish(const Observation& observation) {
  const ros::Header at_lidar{observation.t, kPlayedLidarFrame};
  publish_clock(observation.t);
  publish_frames(observation);
  if (imu_ && observation.gyro)
    imu_->publish(ros::encode_imu({at_lidar, observation.gyro, observation.accel}).bytes);
  if (battery_ && observation.battery)
    battery_->publish(
        ros::encode_battery({observation.t, robot_frame_}, *observation.battery).bytes);
  if (gnss_ && observation.gnss)
    gnss_->publish(ros::encode_nav_sat({observation.t, robot_frame_}, *observation.gnss).bytes);
  for (const SensorData& data : observation.sensors) publish_further(data, observation.t);
  if (lidar_ && observation.scan)
    lidar_->publish(ros::encode_scan(at_lidar, *observation.scan).bytes);
  if (lidar_ && observation.cloud)
    lidar_->publish(ros::encode_cloud(at_lidar, *observation.cloud).bytes);
  if (!observation.stereo) return;
  if (cameras_.empty())
    throw InputError("a scenario with a camera needs ros2.topics.left, as left/image_rect");
  const StereoPair& pair = *observation.stereo;
  for (const bool is_right : {false, true}) {
    const auto& [images, infos] = cameras_[is_right ? 1 : 0];
    const ros::Header at_camera{observation.t + (is_right ? pair.right_delay : 0),
                                kPlayedOpticalFrame};
    infos->publish(ros::encode_camera_info(at_camera, pair, is_right).bytes);
    images->publish(is_right && pair.has_depth()
                        ? ros::encode_depths(at_camera, pair).bytes
                        : ros::encode_image(at_camera, is_right ? pair.right : pair.left).bytes);
  }
}

void PlayedRobot::publish_further(const SensorData& data, double t) {
  const FurtherSensor* sensor = sensor_named(robot_, data.name);
  if (sensor == nullptr) return;
  std::unique_ptr<Publisher>& publisher = further_[data.name];
  if (!publisher)
    publisher = node_.advertise(topic_of(*sensor, options_), data.cloud ? ros::kCloud : ros::kScan,
                                kSensorQos);
  const ros::Header header{t + data.time_offset, ros::frame_of_sensor(data.name)};
  if (data.scan) publisher->publish(ros::encode_scan(header, *data.scan).bytes);
  if (data.cloud) publisher->publish(ros::encode_cloud(header, *data.cloud).bytes);
}

void PlayedRobot::publish_frames(const Observation& observation) {
  const double t = observation.t;
  const Pose3 T_odom_robot = Pose3::from_planar(observation.odom.value_or(Pose2{}));
  std::vector<ros::Transform> transforms;
  if (observation.odom || observation.pose) {
    transforms.push_back({{t, kPlayedOdomFrame}, robot_frame_, T_odom_robot});
  }
  if (observation.odom && odometry_) {
    odometry_->publish(
        ros::encode_odometry({transforms.front(), observation.velocity.value_or(Velocity{})})
            .bytes);
  }
  if (observation.pose) {
    transforms.push_back({{t, options_.map_frame},
                          kPlayedOdomFrame,
                          Pose3::from_planar(*observation.pose) * T_odom_robot.inverse()});
  }
  if (!transforms.empty()) tf_->publish(ros::encode_transforms(transforms).bytes);
}

void PlayedRobot::publish_clock(double t) {
  if (clock_) clock_->publish(ros::encode_clock(t).bytes);
}

// Answers first: the command that came before one is then never missed.
void PlayedRobot::listen(double seconds) {
  waiter_->wait(seconds);
  answers_.read(
      [this](const Message& message) { answer_ = parse_answer(ros::decode_text(message.wire())); });
  commands_.read([this](const Message& message) {
    command_ = decode_command(message, options_.command_type, robot_);
  });
}

std::optional<Command> PlayedRobot::take_command() { return std::exchange(command_, std::nullopt); }

}  // namespace retrace::ros2
