#pragma once

#include <fastdds/rtps/transport/UDPv4TransportDescriptor.hpp>
#include <fastdds/utils/IPLocator.hpp>

#include "retrace/links/ros2/fastdds/versions.hpp"

namespace retrace::ros2 {

namespace rtps = eprosima::fastdds::rtps;

inline constexpr auto kOk = fast::RETCODE_OK;

class ByteType final : public fast::TopicDataType {
 public:
  explicit ByteType(const std::string& dds_name) {
    set_name(dds_name);
    max_serialized_type_size = kPayloadBytes;
  }

  bool serialize(const void* sample, rtps::SerializedPayload_t& payload,
                 fast::DataRepresentationId_t form) override {
    payload.length = calculate_serialized_size(sample, form);
    std::ranges::copy(*static_cast<const std::string*>(sample), payload.data);
    return true;
  }
  bool deserialize(rtps::SerializedPayload_t& payload, void* sample) override {
    bytes_in(sample).assign(payload.data, payload.data + payload.length);
    return true;
  }
  std::uint32_t calculate_serialized_size(const void* sample,
                                          fast::DataRepresentationId_t /*form*/) override {
    return static_cast<std::uint32_t>(static_cast<const std::string*>(sample)->size());
  }
  void* create_data() override { return new std::string; }
  void delete_data(void* sample) override { delete &bytes_in(sample); }
  bool compute_key(rtps::SerializedPayload_t& /*payload*/, rtps::InstanceHandle_t& /*key*/,
                   bool /*as_md5*/) override {
    return false;
  }
  bool compute_key(const void* /*sample*/, rtps::InstanceHandle_t& /*key*/,
                   bool /*as_md5*/) override {
    return false;
  }
};

class Discoverer : public fast::DomainParticipantListener {
 public:
  void on_data_writer_discovery(fast::DomainParticipant* own, rtps::WriterDiscoveryStatus status,
                                const fast::PublicationBuiltinTopicData& other,
                                bool& /*is_ignored*/) override {
    tell(*own, other, true, status == rtps::WriterDiscoveryStatus::REMOVED_WRITER);
  }
  void on_data_reader_discovery(fast::DomainParticipant* own, rtps::ReaderDiscoveryStatus status,
                                const fast::SubscriptionBuiltinTopicData& other,
                                bool& /*is_ignored*/) override {
    tell(*own, other, false, status == rtps::ReaderDiscoveryStatus::REMOVED_READER);
  }

 private:
  virtual void note(const rtps::GUID_t& guid, const Discovered& endpoint) = 0;

  void tell(const fast::DomainParticipant& own, const auto& other, bool publishes, bool has_left) {
    if (other.guid.guidPrefix == own.guid().guidPrefix) return;
    note(other.guid, {other.topic_name.c_str(), other.type_name.c_str(), publishes, has_left,
                      other.reliability, other.durability, other.deadline, other.liveliness});
  }
};

inline void hasten(fast::DataReaderQos& policies) {
  auto& times = policies.reliable_reader_qos().times;
  times.initial_acknack_delay = times.heartbeat_response_delay = kAnswerDelay;
}

inline void hasten(fast::DataWriterQos& policies) {
  policies.reliable_writer_qos().times.heartbeat_period = kHeartbeatPeriod;
}

inline void add_server(int /*id*/, const rtps::Locator_t& locator,
                       rtps::DiscoverySettings& discovery) {
  discovery.discoveryProtocol = rtps::DiscoveryProtocol::SUPER_CLIENT;
  discovery.m_DiscoveryServers.push_back(locator);
}

}  // namespace retrace::ros2
