#pragma once

#include <fastdds/dds/domain/DomainParticipant.hpp>
#include <fastdds/dds/domain/DomainParticipantListener.hpp>
#include <fastdds/dds/publisher/qos/DataWriterQos.hpp>
#include <fastdds/dds/subscriber/qos/DataReaderQos.hpp>
#include <fastdds/dds/topic/TopicDataType.hpp>

#include <algorithm>
#include <string>

// All that differs between versions 2 and 3 of Fast DDS. Each of the two headers defines:
//
//   rtps          The namespace of the protocol's types
//   ByteType      A type whose samples are strings of CDR, which pass through as they are
//   Discoverer    A listener that tells of each endpoint that comes or goes
//   kOk           The return code for success
//   hasten        Shortens a reader's or a writer's waits to mend a loss
//   add_server    Makes a participant a super client, which alone is told of all topics

namespace retrace::ros2 {

namespace fast = eprosima::fastdds::dds;

inline std::string& bytes_in(void* sample) { return *static_cast<std::string*>(sample); }

/// At first; the buffers grow.
inline constexpr std::uint32_t kPayloadBytes = 1024;
inline constexpr double kAnswerDelay = 0.001;
inline constexpr double kHeartbeatPeriod = 0.1;

struct Discovered {
  std::string topic;  ///< Both as DDS names them
  std::string type;
  bool publishes = false;
  bool has_left = false;
  fast::ReliabilityQosPolicy reliability;
  fast::DurabilityQosPolicy durability;
  fast::DeadlineQosPolicy deadline;
  fast::LivelinessQosPolicy liveliness;
};

}  // namespace retrace::ros2
