#pragma once

#include "retrace/cli/support/arguments.hpp"
#include "retrace/links/link.hpp"

// From --link to a robot. Both throw InputError, or JobError where the link cannot be opened.

namespace retrace::cli {

/// The robot of --robot. Where that file states no mount, a ROS 2 robot is waited for, and asked.
Robot robot_for_link(const SharedArguments& arguments);

std::unique_ptr<links::Link> open_link(const SharedArguments& arguments, const Robot& robot,
                                       ros2::Extras extras = {});

}  // namespace retrace::cli
