#include "retrace/links/ros2/inputs/sensors.hpp"

#include "retrace/formats/ros/sweep.hpp"
#include "retrace/links/ros2/wire/advice.hpp"

namespace retrace::ros2 {

Sensors::Sensors(Node& node, Clock& clock, Waiter& waiter, const Options& options,
                 const Notify& notify)
    : node_(node),
      clock_(clock),
      waiter_(waiter),
      options_(options),
      topic_(resolve(options,
                     options.topics.left != kNoTopic ? options.topics.left : options.topics.scan)),
      motion_(node, clock, options, notify) {
  if (options.topics.left != kNoTopic) cameras_.emplace(node, waiter, options);
}

// Subscribing with both types would be simpler, but ROS's tools refuse a topic that has two.
void Sensors::find_lidar() {
  const std::string type = published_type(node_.endpoints(), topic_);
  type_ = ros::type_named(type);
  if (!ros::is_sweep(type_)) return;
  scans_ = node_.subscribe(options_.topics.scan, type, {Delivery::best_effort});
  waiter_.watch(*scans_);
}

std::optional<Message> Sensors::newest_frame() {
  if (cameras_) return cameras_->poll();
  if (!scans_) find_lidar();
  std::vector<Message> scans = scans_ ? scans_->take() : std::vector<Message>{};
  return scans.empty() ? std::nullopt : std::optional(std::move(scans.back()));
}

std::optional<Sensors::Sweep> Sensors::poll() {
  const std::optional<Message> frame = newest_frame();
  motion_.read();
  if (!frame) return std::nullopt;

  Sweep sweep{.heard_at = clock_.timer_at(*frame), .arrival = frame->arrival};
  try {
    Observation observation = decode_sweep(*frame);
    check_age(observation.t);
    motion_.complete(observation);
    sweep.input.observation = std::move(observation);
  } catch (const InputError& error) {
    sweep.input.fault = fmt::format("unusable scan on {}: {}", topic_, error.what());
  }
  return sweep;
}

Observation Sensors::decode_sweep(const Message& message) {
  if (cameras_) {
    ros::WireReader wire = message.wire();
    const ros::Header header = ros::decode_header(wire);
    Observation observation{.t = clock_.stamp_of(header, message),
                            .stereo = cameras_->decode(message)};
    motion_.set_lidar_frame(header.frame, cameras_->T_frame_sensor());
    return observation;
  }
  auto [header, data] = ros::decode_sweep(message.wire(), type_);
  motion_.set_lidar_frame(header.frame);
  return {.t = clock_.stamp_of(header, message),
          .scan = std::move(data.scan),
          .cloud = std::move(data.cloud)};
}

void Sensors::check_age(double stamp) {
  const double now = clock_.stamp();
  // Without its clock, the watchdog would never run out.
  if (now == 0) formats::refuse("ros2.sim_time is set, but /clock is silent");
  const double age = now - stamp;
  if (options_.scan_age == 0 || std::abs(age) <= options_.scan_age) return;
  formats::refuse("its stamp is {:.1f} s {} the time; synchronize the clocks, or see {}",
                  std::abs(age), age > 0 ? "behind" : "ahead of",
                  options_.sim_time ? "ros2.own_clock and ros2.scan_age"
                                    : "ros2.sim_time, ros2.own_clock and ros2.scan_age");
}

std::string Sensors::explain_silence() const {
  if (cameras_) return cameras_->explain_silence();
  return lidar_advice(node_.endpoints(), options_).value_or("no scan is arriving on " + topic_);
}

}  // namespace retrace::ros2
