#include "retrace/formats/bags/stereo_stream.hpp"

namespace retrace::formats {
namespace {

const TopicSurvey& right_camera(const Survey& survey, const TopicSurvey& left,
                                const std::optional<std::string>& wanted) {
  const std::string name = wanted.value_or(ros::right_topic_of(left.topic.name));
  const TopicSurvey* right = survey.find(name);
  if (right != nullptr && ros::is_image(right->topic.type)) return *right;
  refuse("{} has no right camera beside it{}; see --right-topic", left.topic.name,
         name.empty() ? "" : " on " + name);
}

vision::CameraCalibration calibration_of(const Bag& bag, const Survey& survey,
                                         const TopicSurvey& images) {
  const std::string name = ros::camera_info_topic(images.topic.name);
  const TopicSurvey* info = survey.find(name);
  if (info == nullptr || info->topic.type != ros::Type::camera_info)
    refuse("{} has no CameraInfo on {}", images.topic.name, name);
  BagCursor cursor(bag, info->topic.name);
  return at_place(name, [&] { return ros::decode_camera_info(cursor.next().value().wire()); });
}

double stamp_in(const BagMessage& message) {
  ros::WireReader wire = message.wire();
  return stamp_of(ros::decode_header(wire), message);
}

}  // namespace

StereoStream::StereoStream(const Bag& bag, const Survey& survey, const TopicSurvey& left,
                           const std::optional<std::string>& right_topic)
    : right_(right_camera(survey, left, right_topic)),
      assembler_(left.topic.name, right_.topic.name, calibration_of(bag, survey, left),
                 calibration_of(bag, survey, right_)),
      rights_(bag, right_.topic.name),
      next_right_(rights_.next()) {}

Observation StereoStream::complete(const BagMessage& left) {
  const double t = stamp_in(left);
  const auto is_past = [t](const BagMessage& right) {
    try {
      return stamp_in(right) < t - ros::kPairingTolerance;
    } catch (const InputError&) {
      return true;
    }
  };
  while (next_right_ && is_past(*next_right_)) next_right_ = rights_.next();
  if (!next_right_ || stamp_in(*next_right_) > t + ros::kPairingTolerance) {
    refuse("{} has no image of the same moment", right_.topic.name);
  }
  Observation observation{.t = t,
                          .stereo = assembler_.pair({left.wire(), left.topic->type},
                                                    {next_right_->wire(), right_.topic.type})};
  next_right_ = rights_.next();
  return observation;
}

}  // namespace retrace::formats
