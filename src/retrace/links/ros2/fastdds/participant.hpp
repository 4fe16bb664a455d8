#pragma once

#include <fastdds/dds/domain/qos/DomainParticipantQos.hpp>

#include "retrace/links/ros2/wire/options.hpp"

namespace retrace::ros2 {

/// Whom Fast DDS may reach, and how it finds them. Throws as `reach_of` does.
eprosima::fastdds::dds::DomainParticipantQos participant_policies(const Options& options);

}  // namespace retrace::ros2
