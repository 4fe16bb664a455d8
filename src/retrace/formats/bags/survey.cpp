#include "retrace/formats/bags/survey.hpp"

#include "retrace/formats/limits.hpp"
#include "retrace/formats/ros/sweep.hpp"

namespace retrace::formats {
namespace {

void survey_cloud(const ros::Cloud& message, TopicSurvey& entry) {
  constexpr float kPlaneThickness = 0.05F;
  const std::vector<Point3f>& points = message.cloud.points;
  entry.fields = message.fields;
  for (std::string& field : entry.fields) field.resize(std::min(field.size(), limits::kNameBytes));
  entry.points = std::max(entry.points, points.size());
  for (const Point3f& point : points) {
    entry.has_height = entry.has_height || std::abs(point.z - points[0].z) > kPlaneThickness;
  }
}

void survey_message(const BagMessage& message, TopicSurvey& entry, ros::FrameTree& frames) {
  const ros::Type type = message.topic->type;
  if (type == ros::Type::transforms) {
    const bool is_static = message.topic->name.ends_with("tf_static");
    for (const ros::Transform& transform : ros::decode_transforms(message.wire())) {
      frames.add(transform, is_static);
      if (!is_static) entry.clock.add(stamp_of(transform.header, message), message.log_time);
    }
    return;
  }
  ros::WireReader wire = message.wire();
  const ros::Header header = ros::decode_header(wire);
  entry.clock.add(stamp_of(header, message), message.log_time);
  if (entry.frame.empty()) entry.frame = header.frame;

  constexpr std::size_t kSamples = 3;  // Clouds are slow to decode, and a few tell enough
  const bool is_sample = entry.messages <= kSamples || entry.points == 0;
  if (type == ros::Type::laser_scan && is_sample) {
    entry.points = ros::decode_scan(message.wire()).scan.ranges.size();
  } else if (ros::is_cloud(type) && is_sample) {
    survey_cloud(ros::decode_cloud_of(type, message.wire()), entry);
  } else if (type == ros::Type::path) {
    entry.points = std::max(entry.points, ros::decode_path(message.wire()).poses.size());
  } else if (type == ros::Type::odometry && !entry.reports_motion) {
    const ros::Odometry odometry = ros::decode_odometry(message.wire());
    entry.child_frame = odometry.transform.child_frame;
    entry.reports_motion = odometry.velocity.speed != 0 || odometry.velocity.turn_rate != 0;
  } else if (type == ros::Type::imu && !entry.reports_motion) {
    entry.reports_motion =
        ros::decode_imu(message.wire()).angular_velocity.value_or(Vec3{}) != Vec3{};
  }
}

}  // namespace

void TopicClock::add(double stamp, double log_time) {
  first_stamp = std::min(first_stamp, stamp);
  last_stamp = std::max(last_stamp, stamp);
  total_delay += log_time - stamp;
  ++stamps;
}

double TopicClock::shift_to(const TopicClock& other) const {
  if (stamps == 0 || other.stamps == 0) return 0;
  if (first_stamp <= other.last_stamp && other.first_stamp <= last_stamp) return 0;
  return total_delay / static_cast<double>(stamps) -
         other.total_delay / static_cast<double>(other.stamps);
}

void TopicSurvey::add(const BagMessage& message, ros::FrameTree& frames) {
  if (messages++ == 0) topic = *message.topic;
  try {
    if (topic.type != ros::Type::other) survey_message(message, *this, frames);
  } catch (const InputError& error) {
    if (fault.empty()) fault = error.what();
  }
}

const TopicSurvey* Survey::find(std::string_view name) const {
  if (name.starts_with('/')) name.remove_prefix(1);
  for (const TopicSurvey& entry : topics) {
    if (std::string_view(entry.topic.name).substr(1) == name) return &entry;
  }
  return nullptr;
}

Survey survey_of(const Bag& bag, const Notify& notify) {
  Survey survey;
  std::map<std::string, TopicSurvey> entries;
  double first_time = HUGE_VAL;
  double last_time = -HUGE_VAL;
  BagCursor cursor(bag, std::nullopt);
  while (const std::optional<BagMessage> message = cursor.next()) {
    first_time = std::min(first_time, message->log_time);
    last_time = std::max(last_time, message->log_time);
    entries[message->topic->name].add(*message, survey.frames);
  }

  if (entries.empty() && !cursor.damage().empty()) refuse("{}", cursor.damage()[0]);
  if (entries.empty()) refuse("{}: holds no messages", bag.name());
  for (const std::string& line : cursor.damage()) notify(line + "; it is read up to there");
  for (auto& [name, entry] : entries) survey.topics.push_back(std::move(entry));
  survey.duration = last_time - first_time;
  return survey;
}

}  // namespace retrace::formats
