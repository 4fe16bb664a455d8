#pragma once

#include "retrace/formats/bags/survey.hpp"
#include "retrace/formats/ros/cameras.hpp"

namespace retrace::formats {

/// Finds the right image for each of a bag's left ones. The bag must outlive it.
class StereoStream {
 public:
  /// Throws InputError where the right camera or a calibration is missing.
  StereoStream(const Bag& bag, const Survey& survey, const TopicSurvey& left,
               const std::optional<std::string>& right_topic);

  Pose3 T_frame_sensor() const { return assembler_.T_frame_sensor(); }
  /// Throws InputError for an image that is unusable or has no partner.
  Observation complete(const BagMessage& left);

 private:
  const TopicSurvey& right_;
  ros::StereoAssembler assembler_;
  BagCursor rights_;
  std::optional<BagMessage> next_right_;
};

}  // namespace retrace::formats
