#pragma once

#include "retrace/formats/ros/decode.hpp"

namespace retrace::ros {

/// In the messages that Retrace writes.
inline std::string frame_of_sensor(const std::string& name) { return name + "_sensor"; }

/// SICK's driver calls a lidar's own frame "world", or "world_1" for its first layer, by default.
inline bool is_named_world(std::string_view frame) {
  return frame.starts_with("world") && frame.find_first_not_of("_0123456789", 5) == frame.npos;
}
inline constexpr std::string_view kWorldFrameAdvice =
    "SICK's driver calls the lidar's own frame so unless it is told otherwise";

inline Cloud decode_cloud_of(Type type, WireReader wire) {
  return type == Type::livox_cloud ? decode_livox_cloud(wire) : decode_cloud(wire);
}

/// A message of a type that `is_sweep`, as one sensor's data. Throws InputError with the cause.
inline std::pair<Header, SensorData> decode_sweep(WireReader wire, Type type) {
  if (is_cloud(type)) {
    Cloud message = decode_cloud_of(type, wire);
    return {std::move(message.header), SensorData{.cloud = std::move(message.cloud)}};
  }
  Scan message = decode_scan(wire);
  return {std::move(message.header), SensorData{.scan = std::move(message.scan)}};
}

}  // namespace retrace::ros
