#pragma once

#include "retrace/links/ros2/wire/options.hpp"

#if __has_include(<fastdds/utils/IPLocator.hpp>)
#include "retrace/links/ros2/fastdds/version_3.hpp"
#else
#include "retrace/links/ros2/fastdds/version_2.hpp"
#endif

namespace retrace::ros2 {

/// Whom Fast DDS may reach, and how it finds them. Throws as `reach_of` does.
fast::DomainParticipantQos participant_policies(const Options& options);

}  // namespace retrace::ros2
