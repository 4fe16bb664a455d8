#include "retrace/links/ros2/inputs/further_inputs.hpp"

#include <algorithm>
#include <utility>

#include "retrace/formats/ros/sweep.hpp"
#include "retrace/links/ros2/wire/advice.hpp"
#include "retrace/links/ros2/wire/names.hpp"

namespace retrace::ros2 {

std::string topic_of(const FurtherSensor& sensor, const Options& options) {
  return sensor.name == "lidar" && sensor.topic.empty() ? options.topics.scan
                                                        : retrace::topic_of(sensor);
}

FurtherInputs::FurtherInputs(Node& node, Clock& clock, Options options, const Robot& robot,
                             Notify notify)
    : node_(node), clock_(clock), options_(std::move(options)), notify_(std::move(notify)) {
  for (const FurtherSensor& sensor : robot.sensors)
    inputs_.push_back({sensor.name, topic_of(sensor, options_)});
}

void FurtherInputs::subscribe(Input& input) {
  const std::string type = published_type(node_.endpoints(), resolve(options_, input.topic));
  input.type = ros::type_named(type);
  if (!ros::is_sweep(input.type)) return;
  input.sweeps = node_.subscribe(input.topic, type, {Delivery::best_effort});
}

SensorData FurtherInputs::decode(const Input& input, const Message& message, double t) {
  auto [header, data] = ros::decode_sweep(message.wire(), input.type);
  data.name = input.name;
  // Where stamps are not trusted, the sweep is taken to be of now.
  data.time_offset = options_.scan_age > 0 ? clock_.stamp_of(header, message) - t : 0;
  if (std::abs(data.time_offset) > std::min(2 * options_.scan_age, 10.0)) {
    formats::refuse(
        "its stamp is {:.1f} s from the main sensor's; synchronize the clocks, or see "
        "ros2.own_clock and ros2.scan_age",
        std::abs(data.time_offset));
  }
  return std::move(data);
}

void FurtherInputs::complete(Observation& observation) {
  for (Input& input : inputs_) {
    if (!input.sweeps) subscribe(input);
    const std::vector<Message> messages =
        input.sweeps ? input.sweeps->take() : std::vector<Message>{};
    if (messages.empty()) continue;
    try {
      observation.sensors.push_back(decode(input, messages.back(), observation.t));
    } catch (const InputError& error) {
      if (!std::exchange(input.has_complained, true))
        notify_(
            fmt::format("unusable scan on {}: {}", resolve(options_, input.topic), error.what()));
    }
  }
}

std::vector<std::string> FurtherInputs::doubts() const {
  std::vector<std::string> doubts;
  std::vector<std::string> used;
  if (options_.topics.left == kNoTopic) used.push_back(resolve(options_, options_.topics.scan));
  for (const Input& input : inputs_) {
    used.push_back(resolve(options_, input.topic));
    if (input.sweeps) continue;
    doubts.push_back(
        fmt::format("nobody publishes a LaserScan or PointCloud2 on {}; the robot file can give {} "
                    "another `topic`",
                    used.back(), input.name));
  }
  for (const Endpoint& endpoint : node_.endpoints()) {
    const bool is_sweep = endpoint.publishes && ros::is_sweep(ros::type_named(endpoint.type));
    if (!is_sweep || endpoint.topic.find("/retrace/") != std::string::npos ||
        std::ranges::count(used, endpoint.topic) > 0)
      continue;
    used.push_back(endpoint.topic);
    doubts.push_back(
        endpoint.topic +
        " is not used; if it is a sensor's, name it under `sensors` in the robot file");
  }
  return doubts;
}

}  // namespace retrace::ros2
