#pragma once

#include "retrace/formats/ros/decode.hpp"
#include "retrace/links/link.hpp"
#include "retrace/links/ros2/inputs/motion_inputs.hpp"
#include "retrace/links/ros2/inputs/stereo_inputs.hpp"

namespace retrace::ros2 {

/// Turns a robot's topics into one observation for each scan. Only the newest scan is ever kept.
class Sensors {
 public:
  struct Sweep {
    links::LinkInput input;
    double heard_at = 0;  ///< By the clock's timer
    double arrival = 0;   ///< By `steady_seconds`
  };

  /// A scan wakes `waiter`.
  Sensors(Node& node, Clock& clock, Waiter& waiter, const Options& options, const Notify& notify);

  /// Reads all that has arrived, without waiting.
  std::optional<Sweep> poll();
  /// Why no scan comes, as far as that can be told.
  std::string explain_silence() const;

  const MotionInputs& motion() const { return motion_; }

 private:
  void find_lidar();
  std::optional<Message> newest_frame();
  Observation decode_sweep(const Message& message);
  void check_age(double stamp);

  Node& node_;
  Clock& clock_;
  Waiter& waiter_;
  Options options_;
  std::string topic_;
  MotionInputs motion_;
  std::unique_ptr<Subscription> scans_;
  std::optional<StereoInputs> cameras_;  ///< In their place
  ros::Type type_ = ros::Type::other;
};

}  // namespace retrace::ros2
