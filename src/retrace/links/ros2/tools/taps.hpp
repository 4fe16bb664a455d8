#pragma once

#include <map>

#include "retrace/core/robot.hpp"
#include "retrace/formats/bags/survey.hpp"
#include "retrace/links/ros2/wire/clock.hpp"

namespace retrace::ros2 {

struct TopicReport {
  std::string name;
  std::string type;
  int publishers = 0;
  int subscribers = 0;
  std::string delivery;  ///< As its first publisher offers it
  // The rest is known only of sensors and tf.
  std::size_t messages = 0;
  std::optional<double> rate;  ///< Hz
  std::string frame;
  std::optional<double> age;  ///< The median, of a stamp on arrival, s
  /// Of a laser that has beams with no echo: how it reports them.
  std::optional<NoEcho> no_echo;
};

/// Listens to every sensor on the network, and measures it.
class Taps {
 public:
  Taps(Node& node, Clock& clock) : node_(node), clock_(clock) {}

  /// Also finds new topics.
  void read();

  /// By name, with the topics that are not listened to.
  std::vector<TopicReport> reports(const std::vector<Endpoint>& endpoints) const;
  /// As of a bag of what was heard.
  formats::Survey survey() const;

 private:
  struct Tap {
    formats::Topic topic;
    std::unique_ptr<Subscription> subscription;
    formats::TopicSurvey survey;
    std::vector<double> arrivals;
    std::vector<double> ages;
    // Of a laser.
    std::size_t beams = 0;
    std::size_t infinities = 0;
    std::size_t zeros = 0;
    std::size_t nans = 0;

    void measure(const Message& message, double arrival_stamp);
    void describe(TopicReport& report) const;
  };

  void add_new_topics();

  Node& node_;
  Clock& clock_;
  std::map<std::string, Tap> taps_;
  ros::FrameTree frames_;
};

}  // namespace retrace::ros2
