#include "retrace/links/ros2/inputs/motion_inputs.hpp"

#include <utility>

#include "retrace/formats/ros/sweep.hpp"

namespace retrace::ros2 {
namespace {

/// Enough for what arrives during the longest step.
constexpr Qos kMotionQos{Delivery::best_effort, 1000};

std::string plain_frame(const std::string& frame) {
  return frame.substr(frame.starts_with('/') ? 1 : 0);
}

std::optional<ros::MotionSample> predicted(const ros::MotionHistory& history, double t) {
  constexpr double kFurthestAhead = 0.2;
  std::optional<ros::MotionSample> sample = history.at(t);
  if (!sample || history.reaches(t)) return sample;
  const double ahead = t - sample->t;
  if (ahead > kFurthestAhead) return std::nullopt;
  sample->pose =
      sample->pose * arc(ahead * sample->velocity.speed, ahead * sample->velocity.turn_rate);
  return sample;
}

}  // namespace

MotionInputs::MotionInputs(Node& node, Clock& clock, const Options& options, const Notify& notify)
    : clock_(clock),
      tf_(node, clock, options, notify),
      odometry_inbox_(node, options, options.topics.odom, ros::kOdometry, kMotionQos, notify),
      pose_inbox_(node, options, options.topics.pose, ros::kOdometry, kMotionQos, notify),
      imu_inbox_(node, options, options.topics.imu, ros::kImu, kMotionQos, notify),
      gnss_inbox_(node, options, options.topics.gnss, ros::kNavSatFix, kMotionQos, notify),
      named_robot_frame_(plain_frame(options.base_frame)),
      robot_frame_(named_robot_frame_),
      map_frame_(plain_frame(options.map_frame)) {}

void MotionInputs::read() {
  tf_.read();
  choose_robot_frame();
  odometry_inbox_.read([this](const Message& message) {
    const ros::Odometry odometry = ros::decode_odometry(message.wire());
    odometry_child_ = odometry.transform.child_frame;
    remember(odometry, clock_.stamp_of(odometry.transform.header, message), odometry_);
    has_velocity_ |= odometry.velocity.speed != 0 || odometry.velocity.turn_rate != 0;
  });
  pose_inbox_.read([this](const Message& message) {
    const ros::Odometry odometry = ros::decode_odometry(message.wire());
    if (!odometry.transform.header.frame.empty()) map_frame_ = odometry.transform.header.frame;
    const double stamp = odometry.transform.header.stamp;
    remember(odometry, stamp != 0 ? clock_.borrowed_stamp(stamp) : clock_.stamp(), poses_);
  });
  imu_inbox_.read([this](const Message& message) {
    const ros::Imu imu = ros::decode_imu(message.wire());
    if (!imu.angular_velocity) return;
    imu_frame_ = imu.header.frame;
    const double t = clock_.stamp_of(imu.header, message);
    gyro_.add({.t = t, .turn_rates = *imu.angular_velocity, .accel = imu.acceleration}, t);
  });
  // Receivers often stamp by the satellites' clock, so a fix counts from when it is heard.
  gnss_inbox_.read(
      [this](const Message& message) { gnss_ = ros::decode_nav_sat(message.wire()).fix; });
}

void MotionInputs::set_lidar_frame(const std::string& frame, const Pose3& T_frame_sensor) {
  lidar_frame_ = frame;
  T_frame_sensor_ = T_frame_sensor;
  choose_robot_frame();
}

void MotionInputs::choose_robot_frame() {
  if (!named_robot_frame_.empty()) return;
  robot_frame_ = ros::robot_frame_in(frames().tree(), lidar_frame_, odometry_child_.value_or(""));
  if (robot_frame_.empty()) robot_frame_ = "base_link";
}

void MotionInputs::remember(const ros::Odometry& odometry, double t,
                            ros::MotionHistory& history) const {
  const auto relation = frames().tree().relate(odometry.transform.child_frame, robot_frame_);
  const auto sample = ros::motion_of(odometry, relation ? relation->T_a_b : Pose3{}, t);
  if (!sample)
    formats::refuse("a pose or a velocity is not finite, or a rotation not of unit length");
  history.add(*sample, t);
}

void MotionInputs::complete(Observation& observation) {
  const double t = observation.t;
  add_odometry_at(t, observation);
  observation.pose = pose_at(t);
  observation.gnss = std::exchange(gnss_, std::nullopt);
  if (const auto relation =
          imu_frame_ ? frames().tree().relate(lidar_frame_, *imu_frame_) : std::nullopt) {
    gyro_.add_imu(observation, t - previous_t_.value_or(t),
                  T_frame_sensor_.inverse() * relation->T_a_b);
  }
  previous_t_ = t;
}

void MotionInputs::add_odometry_at(double t, Observation& observation) const {
  const std::optional<ros::MotionSample> sample = predicted(odometry_, t);
  if (!sample) return;
  observation.odom = sample->pose;
  if (has_velocity_) observation.velocity = sample->velocity;
}

std::optional<Pose2> MotionInputs::pose_at(double t) const {
  if (pose_inbox_.topic() != kNoTopic) {
    const std::optional<ros::MotionSample> sample = predicted(poses_, t);
    return sample ? std::optional(sample->pose) : std::nullopt;
  }
  const std::optional<TfBuffer::Found> found = frames().lookup(map_frame_, robot_frame_, t);
  if (!found) return std::nullopt;
  // The scan often comes before its transforms. Odometry carries on from where they end.
  const auto earlier = frames().lookup(map_frame_, robot_frame_, found->known_until);
  const auto from = predicted(odometry_, found->known_until);
  const auto to = predicted(odometry_, t);
  if (!earlier || !from || !to) return found->T_a_b.planar();
  return earlier->T_a_b.planar() * between(from->pose, to->pose);
}

/// Such a driver also hangs the frame below `map`, and so links it to the robot by where that is.
bool MotionInputs::hangs_in_the_world() const {
  if (!ros::is_named_world(lidar_frame_)) return false;
  return std::ranges::none_of(
      frames().tree().lineage(lidar_frame_),
      [this](const std::string& frame) { return frame == "base_link" || frame == robot_frame_; });
}

std::optional<Pose3> MotionInputs::mount() const {
  if (hangs_in_the_world()) return std::nullopt;
  const auto relation = frames().tree().relate(robot_frame_, lidar_frame_);
  return relation ? std::optional(relation->T_a_b * T_frame_sensor_) : std::nullopt;
}

std::vector<std::string> MotionInputs::doubts(double t) const {
  const auto relation = frames().tree().relate(robot_frame_, lidar_frame_);
  std::vector<std::string> doubts = relation ? relation->doubts : std::vector<std::string>{};
  if (hangs_in_the_world()) {
    doubts = {
        fmt::format("the scans are in the frame {}, which is not on the robot; {}. Set its "
                    "publish_frame_id, or state the mount in the robot file",
                    lidar_frame_, ros::kWorldFrameAdvice)};
  }
  const std::string& topic = odometry_inbox_.topic();
  if (topic != kNoTopic && !predicted(odometry_, t)) {
    doubts.push_back(odometry_child_
                         ? topic + " is not used: its stamps are far from those of the scans"
                         : "no Odometry is heard on " + topic + "; see ros2.topics.odom");
  }
  if (imu_frame_ && !frames().tree().relate(lidar_frame_, *imu_frame_)) {
    doubts.push_back(imu_inbox_.topic() + " is not used: tf does not say how it is mounted");
  }
  return doubts;
}

}  // namespace retrace::ros2
