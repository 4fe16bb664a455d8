#pragma once

#include <deque>

#include "retrace/core/checked.hpp"
#include "retrace/formats/ros/cameras.hpp"
#include "retrace/links/ros2/wire/node.hpp"

namespace retrace::ros2 {

/// The two cameras' images and calibrations.
class StereoInputs {
 public:
  /// An image wakes `waiter`.
  StereoInputs(Node& node, Waiter& waiter, const Options& options);

  /// Reads all that has arrived. Returns the left image of the newest whole pair, if that is new.
  std::optional<Message> poll();
  /// Of that pair. Throws InputError with the cause.
  std::shared_ptr<const StereoPair> decode(const Message& left);
  /// Once a pair has been decoded.
  Pose3 T_frame_sensor() const { return checked(assembler_).T_frame_sensor(); }

  std::string explain_silence() const;

 private:
  struct Side {
    std::string topic;
    ros::Type type = ros::Type::image;
    std::unique_ptr<Subscription> images;
    std::unique_ptr<Subscription> infos;
    std::deque<std::pair<double, Message>> waiting;  ///< With their stamps, oldest first
    std::optional<Message> info;
    bool is_heard = false;

    void read();
  };

  std::array<Side, 2> sides_;
  Message right_;
  std::optional<ros::StereoAssembler> assembler_;
};

}  // namespace retrace::ros2
