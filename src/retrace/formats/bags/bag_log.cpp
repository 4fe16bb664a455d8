#include "retrace/formats/bags/bag_log.hpp"

#include "retrace/core/checked.hpp"
#include "retrace/formats/bags/command_stream.hpp"
#include "retrace/formats/bags/further_stream.hpp"
#include "retrace/formats/bags/motion_stream.hpp"
#include "retrace/formats/bags/stereo_stream.hpp"
#include "retrace/formats/bags/topic_choice.hpp"
#include "retrace/formats/limits.hpp"
#include "retrace/formats/ros/sweep.hpp"

namespace retrace::formats {
namespace {

std::string without_slash(const std::string& frame) {
  return frame.substr(frame.starts_with('/') ? 1 : 0);
}

/// The frame that tf moves within an odometry frame.
std::optional<std::string> odometry_child_on_tf(const ros::FrameTree& frames, std::string frame) {
  for (int depth = 0; depth < limits::kNesting; ++depth) {
    const ros::FrameTree::Link* link = frames.link_above(frame);
    if (link == nullptr) break;
    if (link->changes && !link->is_static && link->parent.find("odom") != std::string::npos)
      return frame;
    frame = link->parent;
  }
  return std::nullopt;
}

class BagLog final : public Log {
 public:
  BagLog(const std::filesystem::path& path, const LogOptions& options, Notify notify)
      : notify_(std::move(notify)), bag_(path, notify_), survey_(survey_of(bag_, notify_)) {
    at_place(bag_.name(), [&] {
      choose_sensor(options);
      const TopicSurvey* odometry = choose_odometry(survey_, options.odom_topic);
      const TopicSurvey* imu = choose_imu(survey_, options.imu_topic);
      const auto tf_child = odometry_child_on_tf(survey_.frames, sensor_->frame);
      if (odometry == nullptr && !options.odom_topic && tf_child) odometry = survey_.find("/tf");
      const bool is_on_tf = odometry != nullptr && odometry->topic.type == ros::Type::transforms;
      if (is_on_tf && !tf_child)
        refuse("no odometry frame on tf carries the lidar's, {}", sensor_->frame);
      const std::string child = is_on_tf              ? *tf_child
                                : odometry != nullptr ? odometry->child_frame
                                                      : "";

      scans_.emplace(bag_, sensor_->topic.name);
      choose_robot_frame(options.base_frame, child);
      if (odometry != nullptr) follow_odometry(*odometry, child);
      if (imu != nullptr) follow_gyro(*imu, options.imu_topic.has_value());
      tell("scans from {} ({}), odometry from {}, gyro from {}", sensor_->topic.name,
           sensor_->messages, odometry_ ? odometry->topic.name : "nowhere",
           gyro_ ? imu->topic.name : "nowhere");
      if (const TopicSurvey* gnss = choose_gnss(survey_, options.gnss_topic)) follow_gnss(*gnss);
      find_mount();
      follow_further(options.sensors);
      if (options.command_topic)
        tell("commands from {}", commands_.emplace(bag_, survey_, *options.command_topic).topic());
    });
  }

  std::optional<Observation> next() override {
    while (const std::optional<BagMessage> message = checked(scans_).next()) {
      ++scans_read_;
      try {
        return with_motion(decode_sweep(*message), message->log_time);
      } catch (const InputError& error) {
        if (scans_skipped_++ > 0) continue;
        tell("scan {} on {} is left out, like any others that cannot be used: {}", scans_read_,
             sensor_->topic.name, error.what());
      }
    }
    return std::nullopt;
  }
  std::optional<Pose3> mount() const override { return mount_; }
  double progress() const override {
    return static_cast<double>(scans_read_) / static_cast<double>(sensor_->messages);
  }

 private:
  template <typename... Arguments>
  void tell(fmt::format_string<Arguments...> format, Arguments&&... arguments) const {
    notify_(
        printable(bag_.name() + ": " + fmt::format(format, std::forward<Arguments>(arguments)...)));
  }

  /// A lidar comes before a camera, as it needs no light.
  void choose_sensor(const LogOptions& options) {
    const bool has_guard = std::ranges::count(options.sensors, "lidar", &FurtherSensor::name) > 0;
    const bool wants_camera =
        options.left_topic || options.right_topic || (has_guard && !options.lidar_topic);
    if (wants_camera && options.lidar_topic)
      refuse("--lidar-topic cannot go with a camera's topics");
    if (wants_camera || (!options.lidar_topic && !has_lidar(survey_) && has_stereo(survey_))) {
      sensor_ = &choose_left_camera(survey_, options.left_topic);
      stereo_.emplace(bag_, survey_, *sensor_, options.right_topic);
      T_frame_sensor_ = stereo_->T_frame_sensor();
    } else {
      sensor_ = survey_.find(
          choose_lidar(options.lidar_topic ? survey_ : without_further(options.sensors),
                       options.lidar_topic)
              .topic.name);
    }
  }

  Survey without_further(const std::vector<FurtherSensor>& sensors) const {
    Survey rest{.topics = survey_.topics};
    for (const FurtherSensor& sensor : sensors) {
      const std::string taken = at_place(
          "sensor " + sensor.name, [&] { return choose_further(survey_, sensor).topic.name; });
      std::erase_if(rest.topics,
                    [&](const TopicSurvey& entry) { return entry.topic.name == taken; });
    }
    return rest;
  }

  void follow_further(const std::vector<FurtherSensor>& sensors) {
    const Survey rest = without_further(sensors);
    for (const FurtherSensor& sensor : sensors) {
      const TopicSurvey& entry = choose_further(survey_, sensor);
      further_.emplace_back(bag_, entry, sensor.name, clock_shift(entry));
      tell("{} from {} ({})", sensor.name, entry.topic.name, entry.messages);
    }
    for (const TopicSurvey& entry : rest.topics) {
      if (!is_from_lidar(entry) || entry.frame == sensor_->frame) continue;
      tell("{} is not used; if it is a sensor's, name it under `sensors` in the robot file",
           entry.topic.name);
    }
  }

  void choose_robot_frame(const std::optional<std::string>& wanted,
                          const std::string& odometry_child) {
    robot_frame_ = wanted ? without_slash(*wanted)
                          : ros::robot_frame_in(survey_.frames, sensor_->frame, odometry_child);
    if (wanted && !survey_.frames.relate(robot_frame_, sensor_->frame)) {
      refuse("tf does not connect {} with the lidar's frame, {}", robot_frame_, sensor_->frame);
    }
  }

  void find_mount() {
    const auto relation = survey_.frames.relate(robot_frame_, sensor_->frame);
    if (!relation || robot_frame_.empty()) {
      tell("tf gives no mount for the lidar's frame, {}; a robot file can state it",
           sensor_->frame);
      return;
    }
    for (const std::string& doubt : relation->doubts) tell("{}", doubt);
    mount_ = relation->T_a_b * T_frame_sensor_;
    tell("tf mounts {} at {} in {}", sensor_->frame, ros::format_mount(*mount_), robot_frame_);
  }

  double clock_shift(const TopicSurvey& entry) const {
    const double shift = entry.clock.shift_to(sensor_->clock);
    if (std::abs(shift) < 1) return 0;
    tell("{} is stamped on another clock than the scans, and is shifted by {:.3f} s",
         entry.topic.name, shift);
    return shift;
  }

  void follow_odometry(const TopicSurvey& entry, const std::string& child) {
    const auto relation = survey_.frames.relate(child, robot_frame_);
    const Pose3 T_child_robot = relation ? relation->T_a_b : Pose3{};
    const double shift = clock_shift(entry);
    has_velocity_ = entry.reports_motion;
    if (!entry.fault.empty())
      tell("{} has messages that cannot be used: {}", entry.topic.name, entry.fault);
    odometry_.emplace(BagCursor(bag_, entry.topic.name), [=](const BagMessage& message) {
      const auto sample_of = [&](const ros::Odometry& odometry) {
        const double t = stamp_of(odometry.transform.header, message) + shift;
        return ros::motion_of(odometry, T_child_robot, t);
      };
      if (message.topic->type == ros::Type::odometry) {
        return sample_of(ros::decode_odometry(message.wire()));
      }
      for (const ros::Transform& transform : ros::decode_transforms(message.wire())) {
        if (transform.child_frame == child) return sample_of({transform});
      }
      return std::optional<ros::MotionSample>();
    });
  }

  void follow_gyro(const TopicSurvey& entry, bool is_wanted) {
    auto relation = survey_.frames.relate(sensor_->frame, entry.frame);
    if (!relation && !is_wanted) {
      tell("tf does not say how {} is mounted; --imu-topic uses it as if aligned with the robot",
           entry.topic.name);
      return;
    }
    if (!relation) relation = survey_.frames.relate(sensor_->frame, robot_frame_);
    T_sensor_imu_ = T_frame_sensor_.inverse() *
                    Pose3{.rotation = relation ? relation->T_a_b.rotation : Quaternion{}};
    const double shift = clock_shift(entry);
    gyro_.emplace(BagCursor(bag_, entry.topic.name),
                  [=](const BagMessage& message) -> std::optional<ros::MotionSample> {
                    const ros::Imu imu = ros::decode_imu(message.wire());
                    if (!imu.angular_velocity) return std::nullopt;
                    return ros::MotionSample{.t = stamp_of(imu.header, message) + shift,
                                             .turn_rates = *imu.angular_velocity,
                                             .accel = imu.acceleration};
                  });
  }

  void follow_gnss(const TopicSurvey& entry) {
    tell("GNSS from {} ({})", entry.topic.name, entry.messages);
    gnss_.emplace(BagCursor(bag_, entry.topic.name),
                  [shift = clock_shift(entry)](const BagMessage& message) {
                    const auto [header, fix] = ros::decode_nav_sat(message.wire());
                    return ros::MotionSample{.t = stamp_of(header, message) + shift, .gnss = fix};
                  });
  }

  Observation decode_sweep(const BagMessage& message) {
    if (stereo_) return stereo_->complete(message);
    auto [header, data] = ros::decode_sweep(message.wire(), message.topic->type);
    return {.t = stamp_of(header, message),
            .scan = std::move(data.scan),
            .cloud = std::move(data.cloud)};
  }

  Observation with_motion(Observation observation, double log_time) {
    const double t = observation.t;
    if (odometry_) {
      odometry_->advance_to(t, log_time);
      if (const std::optional<ros::MotionSample> sample = odometry_->history().at(t)) {
        observation.odom = sample->pose;
        if (has_velocity_) observation.velocity = sample->velocity;
      }
    }
    if (gyro_) {
      // A sweep that is stamped at its start goes on beyond its stamp.
      gyro_->advance_to(t + ros::MotionHistory::kLongestGap, log_time);
      gyro_->history().add_imu(observation, t - previous_t_.value_or(t), T_sensor_imu_);
    }
    if (gnss_) {
      gnss_->advance_to(t, log_time);
      observation.gnss = gnss_->history().fix_before(t, t - previous_t_.value_or(t - 1));
    }
    for (FurtherStream& stream : further_) {
      if (std::optional<SensorData> data = stream.up_to(t, log_time))
        observation.sensors.push_back(std::move(*data));
    }
    if (commands_) observation.sent = commands_->up_to(t, log_time);
    previous_t_ = t;
    return observation;
  }

  Notify notify_;
  Bag bag_;
  Survey survey_;
  const TopicSurvey* sensor_ = nullptr;
  std::optional<StereoStream> stereo_;
  Pose3 T_frame_sensor_;  ///< A camera's messages are in its optical frame
  std::string robot_frame_;
  std::optional<Pose3> mount_;
  std::optional<BagCursor> scans_;
  std::optional<MotionStream> odometry_;
  std::optional<MotionStream> gyro_;
  Pose3 T_sensor_imu_;
  std::optional<MotionStream> gnss_;
  std::optional<CommandStream> commands_;
  std::vector<FurtherStream> further_;
  bool has_velocity_ = false;  ///< Some drivers leave the twist at zero
  std::optional<double> previous_t_;
  std::size_t scans_read_ = 0;
  std::size_t scans_skipped_ = 0;
};

}  // namespace

std::unique_ptr<Log> open_bag_log(const std::filesystem::path& path, const LogOptions& options,
                                  const Notify& notify) {
  return std::make_unique<BagLog>(path, options, notify);
}

}  // namespace retrace::formats
