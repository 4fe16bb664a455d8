#pragma once

#include <cmath>
#include <vector>

#include "retrace/formats/bags/bag.hpp"
#include "retrace/formats/ros/frame_tree.hpp"

namespace retrace::formats {

/// How a topic's stamps lie against the times at which its messages were recorded.
struct TopicClock {
  double first_stamp = HUGE_VAL;
  double last_stamp = -HUGE_VAL;
  double total_delay = 0;
  std::size_t stamps = 0;

  void add(double stamp, double log_time);
  /// What to add to this topic's stamps to put them on `other`'s clock: zero where they overlap.
  double shift_to(const TopicClock& other) const;
};

struct TopicSurvey {
  Topic topic;
  std::size_t messages = 0;
  TopicClock clock;
  std::string frame;
  std::string child_frame;          ///< Of odometry
  std::vector<std::string> fields;  ///< Of a cloud
  std::size_t points = 0;           ///< The most in a cloud or a path, or a scan's beams
  bool has_height = false;          ///< A cloud that is not one plane
  bool reports_motion = false;      ///< A twist or a turn rate is not always zero
  std::string fault;                ///< Why a message could not be decoded

  /// Transforms go into `frames`.
  void add(const BagMessage& message, ros::FrameTree& frames);
};

/// What one pass through a bag shows. Its size does not depend on the bag's length.
struct Survey {
  std::vector<TopicSurvey> topics;  ///< By name
  ros::FrameTree frames;
  double duration = 0;

  const TopicSurvey* find(std::string_view name) const;
};

/// Tells `notify` of damage. Throws InputError where no message can be read.
Survey survey_of(const Bag& bag, const Notify& notify);

/// A stamp that its publisher never set is replaced by the time of recording.
inline double stamp_of(const ros::Header& header, const BagMessage& message) {
  return header.stamp != 0 ? header.stamp : message.log_time;
}

}  // namespace retrace::formats
