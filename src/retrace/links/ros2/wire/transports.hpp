#pragma once

#include "retrace/links/ros2/wire/node.hpp"

namespace retrace::ros2 {

/// What a DDS participant tells ROS's tools of itself.
inline constexpr std::string_view kEnclave = "enclave=/;";

inline std::size_t id_bytes_of(const Options& options) {
  return options.distribution == Distribution::humble ? 24 : 16;
}

/// Those of the DDS readers that a subscription takes.
inline std::vector<Delivery> deliveries_of(Qos qos) {
  if (qos.delivery != Delivery::any) return {qos.delivery};
  return {Delivery::best_effort, Delivery::reliable, Delivery::latched};
}

// Each is as `open_node`, and is defined only where its library was found.
std::unique_ptr<Node> open_cyclone_node(const Options& options, const std::string& name);
std::unique_ptr<Node> open_fast_dds_node(const Options& options, const std::string& name);
std::unique_ptr<Node> open_zenoh_node(const Options& options, const std::string& name);

}  // namespace retrace::ros2
