#pragma once

#include <map>

#include "retrace/core/command.hpp"
#include "retrace/core/observation.hpp"
#include "retrace/core/robot.hpp"
#include "retrace/links/ros2/wire/inbox.hpp"

namespace retrace::ros2 {

/// The other end of the link: publishes observations as a robot's drivers would, and takes commands
/// as its base would.
class PlayedRobot {
 public:
  /// Of the navigator, from retrace/status.
  struct Answer {
    double t = 0;
    DriveState state = DriveState::stopped;
  };

  PlayedRobot(Node& node, const Options& options, const Robot& robot, bool has_cloud,
              const Notify& notify);

  /// The lidar goes last, so that what belongs with it has arrived before it.
  void publish(const Observation& observation);
  /// Only where the options ask for simulated time.
  void publish_clock(double t);

  /// Waits for news, and takes it.
  void listen(double seconds);
  /// The latest, once.
  std::optional<Command> take_command();
  const std::optional<Answer>& answer() const { return answer_; }

 private:
  void publish_frames(const Observation& observation);
  void publish_further(const SensorData& data, double t);

  Node& node_;
  Options options_;
  Robot robot_;
  std::string robot_frame_;
  std::unique_ptr<Publisher> clock_;
  std::unique_ptr<Publisher> tf_;
  std::unique_ptr<Publisher> tf_static_;
  std::unique_ptr<Publisher> odometry_;
  std::unique_ptr<Publisher> imu_;
  std::unique_ptr<Publisher> gnss_;
  std::unique_ptr<Publisher> battery_;
  std::unique_ptr<Publisher> lidar_;
  /// The images and the calibration, of the left and then the right.
  std::vector<std::pair<std::unique_ptr<Publisher>, std::unique_ptr<Publisher>>> cameras_;
  /// By name. Each is advertised with its first sweep, which tells its type.
  std::map<std::string, std::unique_ptr<Publisher>> further_;
  Inbox commands_;
  Inbox answers_;
  std::unique_ptr<Waiter> waiter_;
  std::optional<Command> command_;
  std::optional<Answer> answer_;
};

}  // namespace retrace::ros2
