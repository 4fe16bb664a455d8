#include "retrace/links/ros2/tools/guard.hpp"

#include <utility>

#include "retrace/lidar/terrain/sight.hpp"
#include "retrace/links/ros2/inputs/further_inputs.hpp"
#include "retrace/links/ros2/inputs/sensors.hpp"
#include "retrace/links/ros2/outputs/pacer.hpp"
#include "retrace/links/ros2/outputs/reporter.hpp"
#include "retrace/links/ros2/wire/advice.hpp"
#include "retrace/links/ros2/wire/commands.hpp"
#include "retrace/links/stop_signals.hpp"

namespace retrace::ros2 {
namespace {

/// Proposes somebody else's command, so that the navigator has nothing to do but monitor it.
class Relay final : public Behaviour {
 public:
  Relay(const Command& wanted, Robot robot, const LidarOptions& lidar, bool sees_obstacles)
      : wanted_(wanted), robot_(std::move(robot)), lidar_(lidar), sees_obstacles_(sees_obstacles) {}

  bool drives() const override { return true; }

  // The monitor moves the last scan's points by the pose, until the next scan comes.
  Proposal step(const Observation& observation, const Tick& tick, Status& status) override {
    if (observation.odom && odom_) {
      pose_ = pose_ * between(*odom_, *observation.odom);
    } else {
      const auto [speed, turn] = tick.actuators;
      const double turn_rate = robot_.is_car() ? speed * std::tan(turn) / robot_.wheelbase : turn;
      pose_ = pose_ * arc(speed * (tick.t - t_), turn_rate * (tick.t - t_));
    }
    odom_ = observation.odom;
    t_ = tick.t;
    status.estimate = {.state = Localization::dead_reckoning,
                       .T_map_robot = Pose3::from_planar(pose_)};
    Proposal proposal{.command = wanted_};
    if (observation.has_frame()) {
      proposal.sighting = sees_obstacles_ ? lidar::sight(observation, robot_, lidar_) : Sighting{};
    }
    // A camera needs a map to tell obstacles by, but a lidar beside it does not.
    if (observation.stereo && !proposal.sighting && !robot_.sensors.empty()) {
      lidar::add_further(proposal.sighting.emplace(), observation, robot_, lidar_);
    }
    return proposal;
  }

 private:
  const Command& wanted_;
  Robot robot_;
  LidarOptions lidar_;
  bool sees_obstacles_;
  Pose2 pose_;
  std::optional<Pose2> odom_;
  double t_ = 0;
};

class Guard {
 public:
  Guard(Node& node, const Options& options, const Robot& robot, const NavigationOptions& navigation,
        const Notify& notify)
      : node_(node),
        options_(options),
        robot_(robot),
        notify_(notify),
        clock_(node, options),
        waiter_(node.make_waiter()),
        switches_(node, options, navigation.safety.deadman, notify),
        sensors_(node, clock_, *waiter_, options, notify),
        further_(node, clock_, options, robot, notify),
        commands_(node, options, options.topics.guarded_command, message_type(options.command_type),
                  {Delivery::best_effort}, notify),
        navigator_(
            std::make_unique<Relay>(wanted_, robot, navigation.lidar, options.guard_obstacles),
            robot, navigation),
        reporter_(node, clock_, options, "retrace_guard", notify),
        pacer_(node, clock_, switches_, options, options.topics.command, options.guard_timeout) {
    waiter_->watch(commands_.subscription());
  }

  void step() {
    waiter_->wait(1 / options_.rate);
    read_commands();
    // A paused simulator must not pass for a stuck clock.
    const double timer = clock_.timer();
    t_ = std::exchange(timer_, timer) == timer ? t_ + 1e-6 : timer;
    const double t = t_;
    // A scan is judged from where it was taken, which only the monitor needs to hear of. The
    // command is then judged from where the robot is now.
    if (std::optional<Sensors::Sweep> sweep = sensors_.poll()) {
      scan_fault_ = sweep->input.fault;
      if (scan_fault_.empty()) further_.complete(sweep->input.observation);
      sweep->input.observation.t = t;
      if (scan_fault_.empty()) navigator_.step(sweep->input.observation);
    }
    Observation now{.t = t};
    sensors_.motion().add_odometry_at(clock_.stamp(), now);
    switches_.complete(now);
    Command command = navigator_.step(now);
    if (!scan_fault_.empty()) command = navigator_.reject(scan_fault_);

    if (commanded_at_) {
      pacer_.drive(command, *commanded_at_, sensors_.motion().robot_frame());
      if (steady_seconds() >= complaint_due_) check_listeners();
    }
    reporter_.report(command, navigator_.status(), std::nullopt);
  }

 private:
  void read_commands() {
    commands_.read([this](const Message& message) {
      wanted_ = halt(DriveState::stopped, "the command cannot be read");
      commanded_at_ = clock_.timer_at(message);
      wanted_ = decode_command(message, options_.command_type, robot_);
    });
    if (!commanded_at_) {
      wanted_ = halt(DriveState::waiting, "no command has come on " + commands_.topic());
    } else if (clock_.since(*commanded_at_) > options_.guard_timeout) {
      wanted_ = halt(DriveState::stopped, "commands no longer come on " + commands_.topic());
    }
  }

  void check_listeners() {
    complaint_due_ = INFINITY;
    const std::string topic = resolve(options_, options_.topics.command);
    if (const auto advice = command_advice(node_.endpoints(), options_, topic)) notify_(*advice);
  }

  Node& node_;
  const Options& options_;
  const Robot& robot_;
  Notify notify_;
  Clock clock_;
  std::unique_ptr<Waiter> waiter_;
  Switches switches_;
  Sensors sensors_;
  FurtherInputs further_;
  Inbox commands_;
  Command wanted_;
  std::optional<double> commanded_at_;
  std::string scan_fault_;
  std::optional<double> timer_;
  double t_ = 0;
  Navigator navigator_;
  Reporter reporter_;
  Pacer pacer_;
  double complaint_due_ = steady_seconds() + kDiscoveryTime;
};

}  // namespace

void run_guard(Node& node, const Options& options, const Robot& robot,
               const NavigationOptions& navigation, const Notify& notify) {
  check_command_type(options.command_type, robot);
  const std::string topic = resolve(options, options.topics.command);
  if (topic == resolve(options, options.topics.guarded_command)) {
    formats::refuse("the guard cannot both take and send its commands on {}", topic);
  }
  const links::StopSignals signals;
  Guard guard(node, options, robot, navigation, notify);
  while (!signals.received()) guard.step();
}

}  // namespace retrace::ros2
