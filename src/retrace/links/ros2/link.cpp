#include "retrace/links/ros2/link.hpp"

#include "retrace/formats/clouds/cloud_builder.hpp"
#include "retrace/formats/json_lines.hpp"
#include "retrace/links/ros2/inputs/battery_input.hpp"
#include "retrace/links/ros2/inputs/directions.hpp"
#include "retrace/links/ros2/inputs/further_inputs.hpp"
#include "retrace/links/ros2/inputs/sensors.hpp"
#include "retrace/links/ros2/outputs/displays.hpp"
#include "retrace/links/ros2/outputs/pacer.hpp"
#include "retrace/links/ros2/outputs/reporter.hpp"
#include "retrace/links/ros2/wire/advice.hpp"
#include "retrace/links/ros2/wire/commands.hpp"
#include "retrace/links/stop_signals.hpp"
#include "retrace/navigation/mission_state.hpp"

namespace retrace::ros2 {
namespace {

/// Signals and new publishers are noticed this often.
constexpr double kLongestWait = 0.05;

Status without_tags(Status status) {
  if (!status.mission) return status;
  auto held = std::make_shared<MissionState>(*status.mission);
  held->tags.clear();
  status.mission = std::move(held);
  return status;
}

class Ros2Link final : public links::Link {
 public:
  Ros2Link(std::unique_ptr<Node> node, const Options& options, const Needs& needs,
           const Notify& notify)
      : node_(std::move(node)),
        options_(options),
        needs_(needs),
        notify_(notify),
        clock_(*node_, options),
        waiter_(node_->make_waiter()),
        switches_(*node_, options, needs.safety.deadman, notify),
        sensors_(*node_, clock_, *waiter_, options, notify),
        further_(*node_, clock_, options, needs.robot, notify),
        battery_(*node_, options, notify),
        directions_(*node_, options, needs.robot, needs.extras, notify),
        displays_(*node_, options),
        reporter_(*node_, clock_, options, "retrace", notify),
        answers_(node_->advertise("retrace/status", ros::kText, {.depth = 10})),
        pacer_(*node_, clock_, switches_, options, command_topic(), options.watchdog) {}

  std::optional<links::LinkInput> receive() override {
    for (; !signals_.received() && !has_arrived_; waiter_->wait(kLongestWait)) {
      std::optional<Sensors::Sweep> sweep = sensors_.poll();
      if (!sweep && !is_silent()) continue;
      links::LinkInput input =
          sweep ? std::move(sweep->input) : links::LinkInput{.fault = sensors_.explain_silence()};
      sensor_fault_ = input.fault;
      if (input.fault.empty()) further_.complete(input.observation);
      if (input.fault.empty()) battery_.complete(input.observation);
      if (input.fault.empty()) directions_.complete(input, sensors_.motion());
      switches_.complete(input.observation);
      heard_at_ = sweep ? sweep->heard_at : clock_.timer();
      arrival_ = sweep ? sweep->arrival : steady_seconds();
      is_fault_ = !input.fault.empty();
      return input;
    }
    return std::nullopt;
  }

  void send(const Command& command, const Status& status) override {
    const double age = clock_.since(heard_at_);
    const bool is_late = !is_zero(command) && age > options_.watchdog;
    if (is_fault_ || is_late) {
      pacer_.stop();
    } else if (command.state == DriveState::teaching && is_zero(command)) {
      pacer_.release();
    } else {
      pacer_.drive(command, heard_at_, sensors_.motion().robot_frame());
    }
    const double latency = steady_seconds() - arrival_;

    Command sent = command;
    if (is_late) {
      sent = halt(DriveState::stopped,
                  fmt::format("the step took {:.2f} s, which is over ros2.watchdog", age));
      sent.t = command.t;
    }
    const Status& told = is_late                 ? without_tags(status)
                         : sensor_fault_.empty() ? status
                                                 : with_failed_sensor(status);
    answers_->publish(
        ros::encode_text(formats::answer_json(sent, needs_.robot.drive, told).str()).bytes);
    reporter_.report(sent, told, is_fault_ ? std::nullopt : std::optional(latency));
    if (!is_fault_ && command.state != DriveState::teaching) check_listeners();
    has_arrived_ = options_.exit_on_arrival && command.state == DriveState::arrived;
  }

  void show(const Observation& observation, const Status& status) override {
    displays_.show(observation, status, sensors_.motion());
    point_times_.check(observation, notify_);
    first_scan_ = std::min(first_scan_, steady_seconds());
    if (has_told_doubts_ || steady_seconds() - first_scan_ < kDiscoveryTime) return;
    has_told_doubts_ = true;
    for (const std::string& doubt : sensors_.motion().doubts(observation.t))
      notify_(formats::printable(doubt));
    for (const std::string& doubt : further_.doubts()) notify_(formats::printable(doubt));
    if (const auto doubt = mount_advice(sensors_.motion().mount(), needs_.robot)) notify_(*doubt);
  }

  links::LinkEnd end() const override {
    return has_arrived_ ? links::LinkEnd::end_of_input : links::LinkEnd::signal;
  }

 private:
  /// The navigator gets no step without a frame, and so cannot tell of the sensor that sent none.
  Status with_failed_sensor(Status status) const {
    if (status.health.empty())
      status.health = {{options_.topics.left != kNoTopic ? "camera" : "lidar"}};
    status.health.front().health = Health::failed;
    status.health.front().reason = sensor_fault_;
    return status;
  }

  const std::string& command_topic() const {
    return options_.guarded ? options_.topics.guarded_command : options_.topics.command;
  }

  /// A simulator's clock may stand still, but the user should still hear why nothing happens.
  bool is_silent() {
    const double waited = steady_seconds() - arrival_;
    const double timeout = needs_.safety.sensor_timeout;
    return waited >= timeout && (clock_.since(heard_at_) >= timeout || waited >= kDiscoveryTime);
  }

  void check_listeners() {
    if (pacer_.has_listeners()) {
      complaint_due_ = steady_seconds() + kDiscoveryTime;
    } else if (steady_seconds() >= complaint_due_) {
      complaint_due_ = INFINITY;
      const std::string topic = resolve(options_, command_topic());
      if (const auto advice = command_advice(node_->endpoints(), options_, topic)) notify_(*advice);
    }
  }

  links::StopSignals signals_;
  std::unique_ptr<Node> node_;
  Options options_;
  Needs needs_;
  Notify notify_;
  Clock clock_;
  std::unique_ptr<Waiter> waiter_;
  Switches switches_;
  Sensors sensors_;
  FurtherInputs further_;
  BatteryInput battery_;
  Directions directions_;
  Displays displays_;
  Reporter reporter_;
  std::unique_ptr<Publisher> answers_;
  Pacer pacer_;

  // Of the last input.
  double heard_at_ = clock_.timer();
  double arrival_ = steady_seconds();
  bool is_fault_ = false;
  std::string sensor_fault_;

  formats::PointTimeWarning point_times_;
  double first_scan_ = INFINITY;
  double complaint_due_ = steady_seconds() + kDiscoveryTime;
  bool has_told_doubts_ = false;
  bool has_arrived_ = false;
};

}  // namespace

std::unique_ptr<links::Link> open_link(std::unique_ptr<Node> node, const Options& options,
                                       const Needs& needs, const Notify& notify) {
  check_command_type(options.command_type, needs.robot);
  return std::make_unique<Ros2Link>(std::move(node), options, needs, notify);
}

std::optional<Pose3> listen_for_mount(Node& node, const Options& options, const Notify& notify) {
  const links::StopSignals signals;
  Clock clock(node, options);
  const std::unique_ptr<Waiter> waiter = node.make_waiter();
  Sensors sensors(node, clock, *waiter, options, notify);
  const MotionInputs& motion = sensors.motion();
  double complaint_due = steady_seconds() + kDiscoveryTime;
  double deadline = INFINITY;
  for (; steady_seconds() < deadline; waiter->wait(kLongestWait)) {
    if (signals.received()) throw JobError("interrupted while waiting for the lidar");
    const std::optional<Sensors::Sweep> sweep = sensors.poll();
    if (sweep) {
      // Parts of the tree come from different nodes, and the robot's frame depends on all of them.
      constexpr double kSettlingTime = 0.5;
      const double wait = motion.mount() ? kSettlingTime : kDiscoveryTime;
      deadline = std::min(deadline, steady_seconds() + wait);
    } else if (std::isinf(deadline) && steady_seconds() >= complaint_due) {
      complaint_due = INFINITY;
      notify("waiting for the lidar: " + sensors.explain_silence());
    }
  }
  const std::optional<Pose3> mount = motion.mount();
  notify(formats::printable(
      mount ? fmt::format("tf mounts {} at {} in {}", motion.lidar_frame(),
                          ros::format_mount(*mount), motion.robot_frame())
            : fmt::format("tf gives no mount for the lidar's frame, {}, so it is taken "
                          "to be at the robot's origin; a robot file can state it",
                          motion.lidar_frame())));
  return mount;
}

}  // namespace retrace::ros2
