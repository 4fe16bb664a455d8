#include "retrace/links/ros2/tools/checkup.hpp"

#include <set>

#include "retrace/formats/calibrated_robot.hpp"
#include "retrace/formats/ros/decode.hpp"
#include "retrace/formats/text/words.hpp"
#include "retrace/links/ros2/inputs/further_inputs.hpp"
#include "retrace/links/ros2/inputs/sensors.hpp"
#include "retrace/links/ros2/tools/proposal.hpp"
#include "retrace/links/ros2/wire/advice.hpp"

namespace retrace::ros2 {
namespace {

/// Hears topics under the names that the user's rules give them.
class Remapped final : public Node {
 public:
  Remapped(Node& node, const Options& options) : node_(node), options_(options) {}

  std::unique_ptr<Publisher> advertise(std::string_view topic, std::string_view type,
                                       Qos qos) override {
    return node_.advertise(resolve(options_, topic), type, qos);
  }
  std::unique_ptr<Subscription> subscribe(std::string_view topic, std::string_view type,
                                          Qos qos) override {
    return node_.subscribe(resolve(options_, topic), type, qos);
  }
  std::unique_ptr<Waiter> make_waiter() override { return node_.make_waiter(); }
  std::vector<Endpoint> endpoints() const override { return node_.endpoints(); }

 private:
  Node& node_;
  const Options& options_;
};

/// Between any two nodes, and between a node and the subscriptions that a drive would make.
std::set<std::string> mismatches(std::vector<Endpoint> endpoints, const Options& options) {
  const auto expect = [&](std::string_view topic, std::string_view type, Delivery delivery) {
    endpoints.push_back({.topic = resolve(options, topic),
                         .type = std::string(type),
                         .is_reliable = delivery != Delivery::best_effort,
                         .is_latched = delivery == Delivery::latched});
  };
  const Topics& topics = options.topics;
  expect("/tf_static", ros::kTransforms, Delivery::latched);
  expect(topics.goal, ros::kText, Delivery::reliable);
  expect(topics.odom, ros::kOdometry, Delivery::best_effort);
  expect(topics.pose, ros::kOdometry, Delivery::best_effort);
  expect(topics.imu, ros::kImu, Delivery::best_effort);
  expect(topics.gnss, ros::kNavSatFix, Delivery::best_effort);
  expect(topics.battery, ros::kBattery, Delivery::best_effort);
  for (const std::string& stop : emergency_stop_topics(options))
    expect(stop, ros::kBool, Delivery::best_effort);
  expect(topics.deadman, ros::kBool, Delivery::best_effort);
  std::set<std::string> lines;
  for (const Endpoint& publisher : endpoints) {
    for (const Endpoint& other : endpoints) {
      if (!publisher.publishes || other.publishes || other.topic != publisher.topic) continue;
      if (const auto cause = mismatch(publisher, other)) lines.insert(other.topic + ": " + *cause);
    }
  }
  return lines;
}

void judge_lidar(const Sensors& sensors, const std::optional<links::LinkInput>& last,
                 const Options& options, Checkup& checkup) {
  if (!last || !last->fault.empty()) {
    checkup.problems.push_back(last ? last->fault : sensors.explain_silence());
  } else {
    checkup.has_pose = last->observation.pose.has_value();
    for (const std::string& doubt : sensors.motion().doubts(last->observation.t)) {
      checkup.warnings.push_back(formats::printable(doubt));
    }
  }
  if (!last) return;

  const MotionInputs& motion = sensors.motion();
  checkup.robot_frame = formats::printable(motion.robot_frame());
  checkup.mount = motion.mount();
  if (!checkup.mount) {
    checkup.warnings.push_back(formats::printable(
        fmt::format("tf does not connect {} with the lidar's frame, {}; see ros2.base_frame, or "
                    "state the mount in the robot file",
                    motion.robot_frame(), motion.lidar_frame())));
  }
  for (const std::string& frame : motion.frames().tree().lineage(motion.lidar_frame())) {
    checkup.frames.insert(checkup.frames.begin(), formats::printable(frame));
  }
  for (const TopicReport& topic : checkup.topics) {
    if (topic.name != resolve(options, options.topics.scan) || options.sim_time) continue;
    if (topic.age && std::abs(*topic.age) > options.own_clock && last->fault.empty()) {
      checkup.warnings.push_back(
          topic.name +
          " is stamped on a clock of its own, so its stamps are shifted to when it arrives");
    }
    if (topic.rate && *topic.rate * options.watchdog < 1.5) {
      checkup.warnings.push_back(
          fmt::format("scans at {:.1f} Hz leave little of ros2.watchdog for a step", *topic.rate));
    }
  }
}

void judge_echoes(const Robot& robot, const Options& options, Checkup& checkup) {
  const auto judge = [&](std::string_view topic, std::string_view sensor, NoEcho stated) {
    const auto report =
        std::ranges::find(checkup.topics, resolve(options, topic), &TopicReport::name);
    if (report == checkup.topics.end()) return stated;
    const NoEcho heard = report->no_echo.value_or(stated);
    if (stated == NoEcho::infinity && heard != stated) {
      checkup.warnings.push_back(fmt::format(
          "{} reports no echo as {}, so open space looks like a blind sensor; in the robot file, "
          "give {} `no_echo: {}`",
          report->name, heard == NoEcho::zero ? "0" : "NaN", sensor, formats::word_for(heard)));
    }
    return heard;
  };
  checkup.no_echo = judge(options.topics.scan, "lidar", robot.no_echo);
  for (const FurtherSensor& sensor : robot.sensors)
    judge(topic_of(sensor, options), sensor.name, sensor.no_echo);
}

}  // namespace

Checkup check_robot(Node& node, const Options& options, double seconds,
                    const std::optional<RobotFile>& robot) {
  constexpr double kPause = 0.02;
  Checkup checkup;
  Remapped as_a_drive(node, options);
  Clock clock(as_a_drive, options);
  const std::unique_ptr<Waiter> waiter = node.make_waiter();
  Sensors sensors(as_a_drive, clock, *waiter, options,
                  [&checkup](const std::string& line) { checkup.warnings.push_back(line); });
  Taps taps(node, clock);
  std::optional<links::LinkInput> last;
  for (const double end = steady_seconds() + seconds; steady_seconds() < end;
       waiter->wait(kPause)) {
    taps.read();
    if (std::optional<Sensors::Sweep> sweep = sensors.poll()) last = std::move(sweep->input);
  }

  const std::vector<Endpoint> endpoints = node.endpoints();
  checkup.topics = taps.reports(endpoints);
  checkup.proposed = proposed_options(options, endpoints, taps.survey());
  judge_lidar(sensors, last, options, checkup);
  if (endpoints.empty()) return checkup;
  judge_echoes(robot ? robot->robot : Robot{}, options, checkup);
  if (const std::vector<std::string> robots = robots_namespaces(endpoints);
      robots.size() > 1 && options.name_space.empty() && !checkup.problems.empty()) {
    checkup.problems.insert(
        checkup.problems.begin(),
        "several robots are heard; --namespace can be " + formats::joined(robots, ", "));
  }
  const std::string topic = resolve(options, options.topics.command);
  if (auto advice = command_advice(endpoints, options, topic)) checkup.problems.push_back(*advice);
  if (auto advice =
          robot && robot->states_mount ? mount_advice(checkup.mount, robot->robot) : std::nullopt) {
    checkup.warnings.push_back(*advice);
  }
  if (!options.sim_time && !published_type(endpoints, resolve(options, "/clock")).empty()) {
    checkup.warnings.emplace_back("/clock is published, but ros2.sim_time is not set");
  }
  for (const std::string& line : mismatches(endpoints, options)) checkup.warnings.push_back(line);
  checkup.sign_of_a_car = sign_of_a_car(endpoints, options);
  if (robot && !robot->robot.is_car() && !checkup.sign_of_a_car.empty()) {
    checkup.warnings.push_back(
        "the robot file's drive is differential, but this is a car's topic: " +
        checkup.sign_of_a_car);
  }
  return checkup;
}

}  // namespace retrace::ros2
