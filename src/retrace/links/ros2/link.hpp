#pragma once

#include "retrace/formats/notify.hpp"
#include "retrace/links/link.hpp"
#include "retrace/links/ros2/wire/node.hpp"

namespace retrace::ros2 {

/// What a drive needs of the link.
struct Needs {
  Robot robot;
  SafetyOptions safety;
  Extras extras;
};

/// One input for each scan, and a fault whenever the lidar has been silent for its time-out. The
/// link ends with a signal, or on arrival if that is set; the robot is stopped as it is destroyed.
std::unique_ptr<links::Link> open_link(std::unique_ptr<Node> node, const Options& options,
                                       const Needs& needs, const Notify& notify);

/// Waits for the lidar, and then briefly for tf to say where it is. Nothing where tf does not.
/// Throws JobError where a stop signal comes first.
std::optional<Pose3> listen_for_mount(Node& node, const Options& options, const Notify& notify);

}  // namespace retrace::ros2
