#pragma once

#include <fastdds/rtps/attributes/ServerAttributes.h>
#include <fastdds/rtps/transport/UDPv4TransportDescriptor.h>
#include <fastrtps/utils/IPLocator.h>

#include "retrace/links/ros2/fastdds/versions.hpp"

namespace retrace::ros2 {

namespace rtps = eprosima::fastrtps::rtps;

inline constexpr auto kOk = ReturnCode_t::RETCODE_OK;

class ByteType final : public fast::TopicDataType {
 public:
  explicit ByteType(const std::string& dds_name) {
    setName(dds_name.c_str());
    m_typeSize = kPayloadBytes;
    auto_fill_type_information(false);
    auto_fill_type_object(false);
  }

  bool serialize(void* sample, rtps::SerializedPayload_t* payload) override {
    payload->length = std::ranges::copy(bytes_in(sample), payload->data).out - payload->data;
    return true;
  }
  bool deserialize(rtps::SerializedPayload_t* payload, void* sample) override {
    bytes_in(sample).assign(payload->data, payload->data + payload->length);
    return true;
  }
  std::function<std::uint32_t()> getSerializedSizeProvider(void* sample) override {
    return [size = static_cast<std::uint32_t>(bytes_in(sample).size())] { return size; };
  }
  void* createData() override { return new std::string; }
  void deleteData(void* sample) override { delete &bytes_in(sample); }
  bool getKey(void* /*sample*/, rtps::InstanceHandle_t* /*key*/, bool /*as_md5*/) override {
    return false;
  }

  // Later releases of version 2 add overloads, which call those above.
  using TopicDataType::getSerializedSizeProvider;
  using TopicDataType::serialize;
};

class Discoverer : public fast::DomainParticipantListener {
 public:
  using DomainParticipantListener::on_publisher_discovery;
  using DomainParticipantListener::on_subscriber_discovery;

  void on_publisher_discovery(fast::DomainParticipant* own,
                              rtps::WriterDiscoveryInfo&& news) override {
    tell(*own, news.info, true, news.status == rtps::WriterDiscoveryInfo::REMOVED_WRITER);
  }
  void on_subscriber_discovery(fast::DomainParticipant* own,
                               rtps::ReaderDiscoveryInfo&& news) override {
    tell(*own, news.info, false, news.status == rtps::ReaderDiscoveryInfo::REMOVED_READER);
  }

 private:
  virtual void note(const rtps::GUID_t& guid, const Discovered& endpoint) = 0;

  void tell(const fast::DomainParticipant& own, const auto& other, bool publishes, bool has_left) {
    if (other.guid().guidPrefix == own.guid().guidPrefix) return;
    const auto& qos = other.m_qos;
    note(other.guid(), {other.topicName().c_str(), other.typeName().c_str(), publishes, has_left,
                        qos.m_reliability, qos.m_durability, qos.m_deadline, qos.m_liveliness});
  }
};

inline void hasten(fast::DataReaderQos& policies) {
  auto& times = policies.reliable_reader_qos().times;
  times.initialAcknackDelay = times.heartbeatResponseDelay = kAnswerDelay;
}

inline void hasten(fast::DataWriterQos& policies) {
  policies.reliable_writer_qos().times.heartbeatPeriod = kHeartbeatPeriod;
}

inline void add_server(int id, const rtps::Locator_t& locator, rtps::DiscoverySettings& discovery) {
  discovery.discoveryProtocol = rtps::DiscoveryProtocol_t::SUPER_CLIENT;
  auto& server = discovery.m_DiscoveryServers.emplace_back();
  rtps::get_server_client_default_guidPrefix(id, server.guidPrefix);
  server.metatrafficUnicastLocatorList.push_back(locator);
}

}  // namespace retrace::ros2
