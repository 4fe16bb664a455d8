// A ROS 2 node's side of the wire on Fast DDS, which shares no code with Retrace. It
// knows no messages, and moves bytes between its streams and DDS. It multicasts only with --as-ros,
// which is for a network namespace.
//
// Usage: fast_dds_peer DOMAIN [--all-interfaces | --as-ros | --client]
// In:    publish|subscribe TOPIC TYPE best_effort|reliable|latched
//        send TOPIC HEX
// Out:   matched TOPIC COUNT
//        sent TOPIC SECONDS
//        message TOPIC SECONDS HEX

#include <fastdds/dds/domain/DomainParticipant.hpp>
#include <fastdds/dds/domain/DomainParticipantFactory.hpp>
#include <fastdds/dds/publisher/DataWriter.hpp>
#include <fastdds/dds/publisher/DataWriterListener.hpp>
#include <fastdds/dds/publisher/Publisher.hpp>
#include <fastdds/dds/subscriber/DataReader.hpp>
#include <fastdds/dds/subscriber/SampleInfo.hpp>
#include <fastdds/dds/subscriber/Subscriber.hpp>

#if __has_include(<fastdds/utils/IPLocator.hpp>)
#define PEER_ON_VERSION_3
#include <fastdds/rtps/transport/UDPv4TransportDescriptor.hpp>
#include <fastdds/utils/IPLocator.hpp>
#else
#include <fastdds/rtps/transport/UDPv4TransportDescriptor.h>
#include <fastrtps/utils/IPLocator.h>
#endif

#include <map>
#include <sstream>

#include "peer_lines.hpp"

namespace {

namespace fast = eprosima::fastdds::dds;

using namespace peer;

#ifdef PEER_ON_VERSION_3
namespace rtps = eprosima::fastdds::rtps;
constexpr auto kSuccess = fast::RETCODE_OK;
constexpr auto kHeartbeat = &rtps::WriterTimes::heartbeat_period;

struct RawType final : fast::TopicDataType {
  using Form = fast::DataRepresentationId_t;
  using Key = rtps::InstanceHandle_t;
  using Payload = rtps::SerializedPayload_t;

  explicit RawType(const std::string& name) {
    max_serialized_type_size = 256;
    set_name(name);
  }
  std::uint32_t calculate_serialized_size(const void* data, Form /*form*/) override {
    return static_cast<const Bytes*>(data)->size();
  }
  bool serialize(const void* data, Payload& payload, Form /*form*/) override {
    for (const unsigned char byte : *static_cast<const Bytes*>(data))
      payload.data[payload.length++] = byte;
    return true;
  }
  bool deserialize(Payload& payload, void* data) override {
    *static_cast<Bytes*>(data) = {payload.data, payload.data + payload.length};
    return true;
  }
  bool compute_key(const void* /*data*/, Key& /*key*/, bool /*md5*/) override { return false; }
  bool compute_key(Payload& /*payload*/, Key& /*key*/, bool /*md5*/) override { return false; }
  void delete_data(void* data) override { delete static_cast<Bytes*>(data); }
  void* create_data() override { return new Bytes; }
};
#else
namespace rtps = eprosima::fastrtps::rtps;
constexpr auto kSuccess = ReturnCode_t::RETCODE_OK;
constexpr auto kHeartbeat = &rtps::WriterTimes::heartbeatPeriod;

class RawType final : public fast::TopicDataType {
 public:
  explicit RawType(const std::string& name) {
    setName(name.c_str());
    m_typeSize = 256;
    m_isGetKeyDefined = false;
    auto_fill_type_information(false);
    auto_fill_type_object(false);
  }

  bool serialize(void* data, rtps::SerializedPayload_t* payload) override {
    const Bytes& bytes = *static_cast<Bytes*>(data);
    std::copy(bytes.begin(), bytes.end(), payload->data);
    payload->length = static_cast<std::uint32_t>(bytes.size());
    return true;
  }
  bool deserialize(rtps::SerializedPayload_t* payload, void* data) override {
    static_cast<Bytes*>(data)->assign(payload->data, payload->data + payload->length);
    return true;
  }
  std::function<std::uint32_t()> getSerializedSizeProvider(void* data) override {
    return [data] { return static_cast<std::uint32_t>(static_cast<Bytes*>(data)->size()); };
  }
  void* createData() override { return new Bytes; }
  void deleteData(void* data) override { delete static_cast<Bytes*>(data); }
  bool getKey(void* /*data*/, rtps::InstanceHandle_t* /*key*/, bool /*md5*/) override {
    return false;
  }
};
#endif

class Listener final : public fast::DataReaderListener, public fast::DataWriterListener {
 public:
  void on_data_available(fast::DataReader* reader) override {
    Bytes bytes;
    fast::SampleInfo info;
    while (reader->take_next_sample(&bytes, &info) == kSuccess) {
      if (info.valid_data) say_message(reader->get_topicdescription()->get_name(), bytes);
    }
  }
  void on_publication_matched(fast::DataWriter* writer,
                              const fast::PublicationMatchedStatus& status) override {
    say("matched " + writer->get_topic()->get_name() + ' ' + std::to_string(status.current_count));
  }
  void on_subscription_matched(fast::DataReader* reader,
                               const fast::SubscriptionMatchedStatus& status) override {
    say("matched " + reader->get_topicdescription()->get_name() + ' ' +
        std::to_string(status.current_count));
  }
};

/// With all interfaces it is as ROS sets it up, but for multicast: it calls on nobody, and
/// announces the host's outer addresses instead of loopback.
/// A client is given its server in ROS_DISCOVERY_SERVER, as ROS's nodes are.
fast::DomainParticipantQos participant_qos(const std::string& mode) {
  const bool uses_all_interfaces = mode == "--all-interfaces";
  fast::DomainParticipantQos qos;
  if (mode == "--as-ros") return qos;
  const auto udp = std::make_shared<eprosima::fastdds::rtps::UDPv4TransportDescriptor>();
  udp->sendBufferSize = udp->receiveBufferSize = 4 << 20;
  rtps::Locator_t own;
  if (!uses_all_interfaces) {
    udp->interfaceWhiteList.emplace_back("127.0.0.1");
    rtps::IPLocator::setIPv4(own, "127.0.0.1");
  }
  rtps::Locator_t first_peer;
  rtps::IPLocator::setIPv4(first_peer, "127.0.0.1");
  udp->maxInitialPeersRange = uses_all_interfaces ? 1 : 8;
  qos.transport().use_builtin_transports = false;
  qos.transport().user_transports.push_back(udp);
  if (mode == "--client") return qos;
  // Naming a unicast locator and a peer is what turns multicast off.
  qos.wire_protocol().builtin.metatrafficUnicastLocatorList.push_back(own);
  qos.wire_protocol().builtin.initialPeersList.push_back(first_peer);
  return qos;
}

template <typename Qos>
Qos endpoint_qos(const std::string& delivery) {
  Qos qos;
  qos.reliability().kind = delivery == "best_effort" ? fast::BEST_EFFORT_RELIABILITY_QOS
                                                     : fast::RELIABLE_RELIABILITY_QOS;
  qos.durability().kind =
      delivery == "latched" ? fast::TRANSIENT_LOCAL_DURABILITY_QOS : fast::VOLATILE_DURABILITY_QOS;
  qos.history().depth = 10;
  qos.endpoint().history_memory_policy = rtps::PREALLOCATED_WITH_REALLOC_MEMORY_MODE;
  qos.data_sharing().off();
  return qos;
}

void obey_input(fast::DomainParticipant& participant, Listener& listener) {
  fast::Publisher* publisher = participant.create_publisher(fast::PUBLISHER_QOS_DEFAULT);
  fast::Subscriber* subscriber = participant.create_subscriber(fast::SUBSCRIBER_QOS_DEFAULT);
  std::map<std::string, fast::Topic*> topics;
  std::map<std::string, fast::DataWriter*> writers;
  for (std::string line; std::getline(std::cin, line);) {
    std::string verb;
    std::string name;
    std::string subject;
    std::string delivery;
    std::istringstream(line) >> verb >> name >> subject >> delivery;
    if (verb == "send") {
      Bytes bytes = from_hex(subject);
      const std::string report = "sent " + name + ' ' + seconds_now();
      writers.at(name)->write(&bytes);
      say(report);
      continue;
    }
    if (participant.find_type(subject).empty()) {
      participant.register_type(fast::TypeSupport(new RawType(subject)));
    }
    fast::Topic*& topic = topics[name];
    if (topic == nullptr) topic = participant.create_topic(name, subject, fast::TOPIC_QOS_DEFAULT);
    if (verb == "publish") {
      auto qos = endpoint_qos<fast::DataWriterQos>(delivery);
      qos.reliable_writer_qos().times.*kHeartbeat = {0, 100'000'000};
      writers[name] = publisher->create_datawriter(topic, qos, &listener);
    } else {
      subscriber->create_datareader(topic, endpoint_qos<fast::DataReaderQos>(delivery), &listener);
    }
  }
}

}  // namespace

int main(int argc, char** argv) {
  if (argc < 2) return 2;
  std::ios::sync_with_stdio(false);
  std::cin.tie(nullptr);
  fast::DomainParticipantFactory* factory = fast::DomainParticipantFactory::get_instance();
  fast::DomainParticipant* participant =
      factory->create_participant(std::stoi(argv[1]), participant_qos(argc > 2 ? argv[2] : ""));
  if (participant == nullptr) return 1;
  Listener listener;
  obey_input(*participant, listener);
  participant->delete_contained_entities();
  factory->delete_participant(participant);
}
