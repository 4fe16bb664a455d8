#pragma once

#include <deque>

#include "retrace/formats/ros/frame_tree.hpp"

namespace retrace::ros2 {

/// Where frames are, and were in the last seconds, from tf and tf_static.
class TfBuffer {
 public:
  struct Found {
    Pose3 T_a_b;
    /// The time asked for, or an earlier one after which some link on the way has not been heard.
    double known_until = 0;
  };

  void add(const ros::Transform& transform, bool is_static);

  /// Each moving link is interpolated, or else held at its nearest value. Nothing where the frames
  /// are not connected, or a link has no value within half a second.
  std::optional<Found> lookup(const std::string& a, const std::string& b, double t) const;
  const ros::FrameTree& tree() const { return tree_; }

 private:
  struct Sample {
    double t = 0;
    Pose3 T_parent_child;
  };

  std::optional<Found> link_above(const std::string& child, double t) const;

  ros::FrameTree tree_;
  std::map<std::string, std::deque<Sample>> moving_;  ///< By child, and by rising time
};

}  // namespace retrace::ros2
