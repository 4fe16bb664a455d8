#pragma once

#include "retrace/formats/ros/decode.hpp"

namespace retrace::ros {

/// In the messages that Retrace writes.
inline std::string frame_of_sensor(const std::string& name) { return name + "_sensor"; }

/// A LaserScan or a PointCloud2, as one sensor's data. Throws InputError with the cause.
inline std::pair<Header, SensorData> decode_sweep(WireReader wire, bool is_cloud) {
  if (is_cloud) {
    Cloud message = decode_cloud(wire);
    return {std::move(message.header), SensorData{.cloud = std::move(message.cloud)}};
  }
  Scan message = decode_scan(wire);
  return {std::move(message.header), SensorData{.scan = std::move(message.scan)}};
}

}  // namespace retrace::ros
