#pragma once

#include <string>

#include "retrace/links/ros2/wire/options.hpp"

// Which hosts the node may reach. Each function throws InputError with the cause.

namespace retrace::ros2 {

/// The setting, or else ROS_DOMAIN_ID, or else 0.
int domain_of(const Options& options);

/// Cyclone's XML. Unless an interface is named, it keeps to loopback and never multicasts.
std::string cyclone_configuration(const Options& options);

}  // namespace retrace::ros2
