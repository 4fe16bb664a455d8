#include "retrace/links/ros2/tools/taps.hpp"

#include "retrace/formats/text/words.hpp"

namespace retrace::ros2 {

void Taps::add_new_topics() {
  for (const Endpoint& endpoint : node_.endpoints()) {
    const ros::Type type = ros::type_named(endpoint.type);
    if (!endpoint.publishes || type == ros::Type::other || type == ros::Type::path ||
        taps_.contains(endpoint.topic))
      continue;
    const Qos qos{endpoint.is_latched ? Delivery::latched : Delivery::best_effort, 100};
    try {
      taps_.emplace(endpoint.topic,
                    Tap{.topic = {endpoint.topic, endpoint.type, type},
                        .subscription = node_.subscribe(endpoint.topic, endpoint.type, qos)});
    } catch (const InputError&) {
      continue;  // Its name is not one of ROS's
    }
  }
}

void Taps::read() {
  add_new_topics();
  for (auto& [name, tap] : taps_) {
    for (const Message& message : tap.subscription->take()) {
      const double arrival_stamp = clock_.stamp_at(message);
      tap.survey.add({&tap.topic, arrival_stamp, message.bytes}, frames_);
      try {
        tap.measure(message, arrival_stamp);
      } catch (const InputError&) {
        continue;  // It counts, and the survey has the fault
      }
    }
  }
}

void Taps::Tap::measure(const Message& message, double arrival_stamp) {
  arrivals.push_back(message.arrival);
  if (topic.type == ros::Type::transforms) return;
  ros::WireReader wire = message.wire();
  ages.push_back(arrival_stamp - ros::decode_header(wire).stamp);
  if (topic.type != ros::Type::laser_scan) return;
  const ros::Scan decoded = ros::decode_scan(message.wire());
  const std::vector<float>& ranges = decoded.scan.ranges;
  beams += ranges.size();
  zeros += decoded.zeros;
  nans +=
      std::ranges::count_if(ranges, [](float range) { return std::isnan(range); }) - decoded.zeros;
  infinities += std::ranges::count(ranges, INFINITY);
}

void Taps::Tap::describe(TopicReport& report) const {
  report.messages = arrivals.size();
  report.frame = formats::printable(survey.frame);
  if (arrivals.size() > 2 && !report.delivery.ends_with("transient-local")) {
    report.rate = static_cast<double>(arrivals.size() - 1) / (arrivals.back() - arrivals[0]);
  }
  std::vector<double> sorted = ages;
  std::ranges::sort(sorted);
  if (!sorted.empty()) report.age = sorted[sorted.size() / 2];
  // Any laser fails on a few beams, which shows nothing of how it reports open space.
  constexpr std::size_t kBeamsToEachFailure = 50;
  if (infinities > 0) {
    report.no_echo = NoEcho::infinity;
  } else if (std::max(zeros, nans) * kBeamsToEachFailure > beams) {
    report.no_echo = zeros > nans ? NoEcho::zero : NoEcho::nan;
  }
}

std::vector<TopicReport> Taps::reports(const std::vector<Endpoint>& endpoints) const {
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
    if (const auto tap = taps_.find(name); tap != taps_.end()) tap->second.describe(report);
    reports.push_back(std::move(report));
  }
  return reports;
}

formats::Survey Taps::survey() const {
  formats::Survey survey{.frames = frames_};
  for (const auto& [name, tap] : taps_) {
    if (tap.survey.messages > 0) survey.topics.push_back(tap.survey);
  }
  return survey;
}

}  // namespace retrace::ros2
