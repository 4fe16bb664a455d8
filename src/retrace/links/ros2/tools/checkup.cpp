#include "retrace/links/ros2/tools/checkup.hpp"

#include <set>

#include "retrace/formats/ros/decode.hpp"
#include "retrace/links/ros2/inputs/sensors.hpp"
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

/// Measures one topic.
class Tap {
 public:
  Tap(Node& node, const Endpoint& publisher)
      : has_header_(publisher.type != ros::kTransforms),
        subscription_(node.subscribe(
            publisher.topic, publisher.type,
            {publisher.is_latched ? Delivery::latched : Delivery::best_effort, 100})) {}

  void read(Clock& clock) {
    for (const Message& message : subscription_->take()) {
      arrivals_.push_back(message.arrival);
      if (!has_header_) continue;
      try {
        ros::WireReader wire = message.wire();
        const ros::Header header = ros::decode_header(wire);
        frame_ = formats::printable(header.frame);
        ages_.push_back(clock.stamp() - (clock.timer() - clock.timer_at(message)) - header.stamp);
      } catch (const InputError&) {
        continue;  // It counts, and the topics that matter are decoded in full elsewhere
      }
    }
  }

  void describe(TopicReport& report) {
    report.messages = arrivals_.size();
    report.frame = frame_;
    if (arrivals_.size() > 2 && !report.delivery.ends_with("transient-local")) {
      report.rate = static_cast<double>(arrivals_.size() - 1) / (arrivals_.back() - arrivals_[0]);
    }
    std::sort(ages_.begin(), ages_.end());
    if (!ages_.empty()) report.age = ages_[ages_.size() / 2];
  }

 private:
  bool has_header_;
  std::unique_ptr<Subscription> subscription_;
  std::vector<double> arrivals_;
  std::vector<double> ages_;
  std::string frame_;
};

using Taps = std::map<std::string, Tap>;

void tap_new_topics(Node& node, Taps& taps) {
  for (const Endpoint& endpoint : node.endpoints()) {
    const ros::Type type = ros::type_named(endpoint.type);
    if (!endpoint.publishes || type == ros::Type::other || type == ros::Type::path) continue;
    try {
      taps.try_emplace(endpoint.topic, node, endpoint);
    } catch (const InputError&) {
      continue;  // Its name is not one of ROS's
    }
  }
}

std::vector<TopicReport> reports_of(const std::vector<Endpoint>& endpoints, Taps& taps) {
  std::map<std::string, TopicReport> by_name;
  for (const Endpoint& endpoint : endpoints) {
    TopicReport& report = by_name[endpoint.topic];
    if (report.publishers == 0) report.type = endpoint.type;
    if (endpoint.publishes && report.publishers == 0) {
      report.delivery = fmt::format("{}{}", endpoint.is_reliable ? "reliable" : "best-effort",
                                    endpoint.is_latched ? ", transient-local" : "");
    }
    ++(endpoint.publishes ? report.publishers : report.subscribers);
  }
  std::vector<TopicReport> reports;
  for (auto& [name, report] : by_name) {
    report.name = name;
    if (const auto tap = taps.find(name); tap != taps.end()) tap->second.describe(report);
    reports.push_back(std::move(report));
  }
  return reports;
}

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
  expect(topics.emergency_stop, ros::kBool, Delivery::best_effort);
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
    if (topic.rate && *topic.rate * options.watchdog < 1.5) {
      checkup.warnings.push_back(
          fmt::format("scans at {:.1f} Hz leave little of ros2.watchdog for a step", *topic.rate));
    }
  }
}

}  // namespace

Checkup check_robot(Node& node, const Options& options, double seconds,
                    const std::optional<Robot>& robot) {
  constexpr double kPause = 0.02;
  Checkup checkup;
  Remapped as_a_drive(node, options);
  Clock clock(as_a_drive, options.sim_time);
  const std::unique_ptr<Waiter> waiter = node.make_waiter();
  Sensors sensors(as_a_drive, clock, *waiter, options,
                  [&checkup](const std::string& line) { checkup.warnings.push_back(line); });
  Taps taps;
  std::optional<links::LinkInput> last;
  for (const double end = steady_seconds() + seconds; steady_seconds() < end;
       waiter->wait(kPause)) {
    tap_new_topics(node, taps);
    for (auto& [name, tap] : taps) tap.read(clock);
    if (std::optional<Sensors::Sweep> sweep = sensors.poll()) last = std::move(sweep->input);
  }

  const std::vector<Endpoint> endpoints = node.endpoints();
  checkup.topics = reports_of(endpoints, taps);
  judge_lidar(sensors, last, options, checkup);
  if (endpoints.empty()) return checkup;
  const std::string topic = resolve(options, options.topics.command);
  if (auto advice = command_advice(endpoints, options, topic)) checkup.problems.push_back(*advice);
  if (auto advice = robot ? mount_advice(checkup.mount, *robot) : std::nullopt) {
    checkup.warnings.push_back(*advice);
  }
  if (!options.sim_time && !published_type(endpoints, resolve(options, "/clock")).empty()) {
    checkup.warnings.emplace_back("/clock is published, but ros2.sim_time is not set");
  }
  for (const std::string& line : mismatches(endpoints, options)) checkup.warnings.push_back(line);
  checkup.is_car = std::any_of(endpoints.begin(), endpoints.end(), [](const Endpoint& endpoint) {
    return !endpoint.publishes && endpoint.type == ros::kAckermann;
  });
  return checkup;
}

}  // namespace retrace::ros2
