#pragma once

#include "retrace/links/ros2/inputs/tf_buffer.hpp"
#include "retrace/links/ros2/wire/clock.hpp"
#include "retrace/links/ros2/wire/inbox.hpp"

namespace retrace::ros2 {

/// The robot's transforms. Robots such as Clearpath's keep tf within their namespace. Once a topic
/// is heard there, the global one is somebody else's, though its frames may have the same names.
class TfInput {
 public:
  TfInput(Node& node, Clock& clock, const Options& options, const Notify& notify);

  void read();

  const TfBuffer& frames() const { return frames_; }
  /// Where the robot's tree is published, before remapping.
  std::string_view topic() const { return moving_.is_own || fixed_.is_own ? "tf" : "/tf"; }

 private:
  struct Topic {
    Topic(Node& node, const Options& options, const std::string& name, Delivery delivery,
          const Notify& notify);

    Inbox global;
    Inbox own;
    bool is_own = false;
  };

  void read(Topic& topic);

  Clock& clock_;
  Topic fixed_;
  Topic moving_;
  std::map<std::string, ros::Transform> statics_;  ///< By child, since they are sent only once
  TfBuffer frames_;
};

}  // namespace retrace::ros2
