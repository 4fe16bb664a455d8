#pragma once

#include <algorithm>

#include "retrace/core/observation.hpp"
#include "retrace/formats/ros/decode.hpp"
#include "retrace/links/ros2/wire/inbox.hpp"

namespace retrace::ros2 {

/// The battery's level.
class BatteryInput {
 public:
  BatteryInput(Node& node, const Options& options, Notify notify)
      : inbox_(node, options, options.topics.battery, ros::kBattery, {Delivery::best_effort},
               std::move(notify)) {}

  void complete(Observation& observation) {
    // The message's range ends at 1, but some drivers count to 100.
    constexpr double kSurelyPercent = 1.5;
    inbox_.read([&](const Message& message) {
      const std::optional<double> level = ros::decode_battery(message.wire());
      if (!level) return;
      if (*level > kSurelyPercent) full_ = 100;
      observation.battery = std::min(*level / full_, 1.0);
    });
  }

 private:
  Inbox inbox_;
  double full_ = 1;
};

}  // namespace retrace::ros2
