#include <fastdds/dds/domain/DomainParticipantFactory.hpp>
#include <fastdds/dds/log/Log.hpp>
#include <fastdds/dds/publisher/DataWriter.hpp>
#include <fastdds/dds/publisher/Publisher.hpp>
#include <fastdds/dds/subscriber/DataReader.hpp>
#include <fastdds/dds/subscriber/SampleInfo.hpp>
#include <fastdds/dds/subscriber/Subscriber.hpp>

#include <utility>

#include "retrace/formats/ros/encode.hpp"
#include "retrace/links/ros2/fastdds/announcements.hpp"
#include "retrace/links/ros2/fastdds/participant.hpp"
#include "retrace/links/ros2/wire/loopback.hpp"
#include "retrace/links/ros2/wire/mailbox.hpp"
#include "retrace/links/ros2/wire/names.hpp"
#include "retrace/links/ros2/wire/network.hpp"
#include "retrace/links/ros2/wire/transports.hpp"

namespace retrace::ros2 {
namespace {

template <typename Entity>
Entity* created(Entity* entity, std::string_view what) {
  if (entity == nullptr) throw JobError(fmt::format("Fast DDS cannot create {}", what));
  return entity;
}

ros::Guid bytes_of(const rtps::GUID_t& guid) {
  ros::Guid bytes{};
  std::ranges::copy(guid.entityId.value,
                    std::ranges::copy(guid.guidPrefix.value, bytes.begin()).out);
  return bytes;
}

std::uint64_t number_of(const rtps::GUID_t& guid) {
  const ros::Guid bytes = bytes_of(guid);
  return std::hash<std::string>{}({bytes.begin(), bytes.end()});
}

template <typename Policies>
Policies policies_of(Qos qos) {
  Policies policies;
  const bool is_reliable = qos.delivery != Delivery::best_effort;
  policies.reliability().kind =
      is_reliable ? fast::RELIABLE_RELIABILITY_QOS : fast::BEST_EFFORT_RELIABILITY_QOS;
  policies.durability().kind = qos.delivery == Delivery::latched
                                   ? fast::TRANSIENT_LOCAL_DURABILITY_QOS
                                   : fast::VOLATILE_DURABILITY_QOS;
  policies.history().depth = qos.depth;
  policies.resource_limits().max_samples_per_instance = qos.depth;
  policies.resource_limits().allocated_samples = 1;
  policies.endpoint().history_memory_policy = rtps::PREALLOCATED_WITH_REALLOC_MEMORY_MODE;
  policies.data_sharing().off();
  hasten(policies);
  return policies;
}

class FastPublisher final : public Publisher {
 public:
  explicit FastPublisher(fast::DataWriter* writer) : writer_(writer) {}

  void publish(std::string_view bytes) override {
    std::string sample(bytes);
    writer_->write(&sample);
  }
  bool has_listeners() const override {
    fast::PublicationMatchedStatus status;
    writer_->get_publication_matched_status(status);
    return status.current_count > 0;
  }
  void flush() override { writer_->wait_for_acknowledgments(0.5); }

 private:
  fast::DataWriter* writer_;
};

/// As with Cyclone, the best of every writer takes a reader for each kind of delivery.
class FastSubscription final : public Mailbox, private fast::DataReaderListener {
 public:
  FastSubscription(Bell& bell, Roster& roster, fast::Subscriber& subscriber, std::string topic,
                   int depth)
      : Mailbox(bell, roster, std::move(topic), depth), subscriber_(subscriber) {}
  FastSubscription(const FastSubscription&) = delete;
  FastSubscription& operator=(const FastSubscription&) = delete;
  ~FastSubscription() override {
    for (fast::DataReader* reader : readers_) subscriber_.delete_datareader(reader);
  }

  ros::Guid add_reader(fast::Topic* topic, Qos qos) {
    const auto policies = policies_of<fast::DataReaderQos>(qos);
    readers_.push_back(created(subscriber_.create_datareader(topic, policies, this), "a reader"));
    return bytes_of(readers_.back()->guid());
  }

 private:
  void on_data_available(fast::DataReader* reader) override {
    std::string bytes;
    fast::SampleInfo info;
    while (reader->take_next_sample(&bytes, &info) == kOk) {
      const rtps::GUID_t& writer = info.sample_identity.writer_guid();
      if (!info.valid_data || writer.guidPrefix == reader->guid().guidPrefix) continue;
      const std::lock_guard lock(mutex_);
      rtps::SequenceNumber_t& latest = latest_[writer];
      if (info.sample_identity.sequence_number() <= latest) continue;
      latest = info.sample_identity.sequence_number();
      put(std::exchange(bytes, {}), number_of(writer));
    }
  }

  fast::Subscriber& subscriber_;
  std::vector<fast::DataReader*> readers_;
  std::mutex mutex_;
  std::map<rtps::GUID_t, rtps::SequenceNumber_t> latest_;
};

class Discovery final : public Discoverer {
 public:
  explicit Discovery(Roster& roster) : roster_(roster) {}

 private:
  void note(const rtps::GUID_t& guid, const Discovered& other) override {
    if (other.has_left) {
      roster_.remove(number_of(guid));
    } else if (const std::optional<std::string> topic = ros_topic(other.topic)) {
      const auto never = fast::DeadlineQosPolicy().period;
      roster_.add(number_of(guid),
                  {.topic = *topic,
                   .type = ros_type(other.type),
                   .publishes = other.publishes,
                   .is_reliable = other.reliability.kind == fast::RELIABLE_RELIABILITY_QOS,
                   .is_latched = other.durability.kind != fast::VOLATILE_DURABILITY_QOS,
                   .has_timing =
                       other.deadline.period != never || other.liveliness.lease_duration != never});
    }
  }

  Roster& roster_;
};

void leave_domain(fast::DomainParticipant* participant) {
  participant->delete_contained_entities();
  fast::DomainParticipantFactory::get_instance()->delete_participant(participant);
}

class FastNode final : public Node {
 public:
  FastNode(const Options& options, const std::string& name)
      : options_(options),
        participant_(join_domain(), leave_domain),
        publisher_(created(participant_->create_publisher({}), "a publisher")),
        subscriber_(created(participant_->create_subscriber({}), "a subscriber")),
        listing_{bytes_of(participant_->guid()), namespace_of(options), name} {
    if (options.interface.empty()) keep_to_loopback(earlier_sockets_);
    if (!options.multicast && discovery_servers_of(options).empty())
      announcements_.emplace(domain_of(options), earlier_sockets_);
    if (options.distribution == Distribution::none) return;
    graph_.emplace(writer_of("ros_discovery_info", ros::kNodeListing, {Delivery::latched}));
    announce();
  }

  std::unique_ptr<Publisher> advertise(std::string_view topic, std::string_view type,
                                       Qos qos) override {
    fast::DataWriter* writer = writer_of(dds_topic(resolve(options_, topic)), type, qos);
    listing_.writers.push_back(bytes_of(writer->guid()));
    announce();
    return std::make_unique<FastPublisher>(writer);
  }

  std::unique_ptr<Subscription> subscribe(std::string_view topic, std::string_view type,
                                          Qos qos) override {
    const std::string name = resolve(options_, topic);
    auto subscription =
        std::make_unique<FastSubscription>(bell_, roster_, *subscriber_, name, qos.depth);
    fast::Topic* entity = topic == kNoTopic ? nullptr : topic_of(dds_topic(name), type);
    if (entity == nullptr) return subscription;
    for (const Delivery delivery : deliveries_of(qos)) {
      listing_.readers.push_back(subscription->add_reader(entity, {delivery, qos.depth}));
    }
    announce();
    return subscription;
  }

  std::unique_ptr<Waiter> make_waiter() override { return std::make_unique<MailWaiter>(bell_); }
  std::vector<Endpoint> endpoints() const override { return roster_.endpoints(); }

 private:
  fast::DomainParticipant* join_domain() {
    fast::Log::ClearConsumers();  // It would write among the program's results
    fast::DomainParticipantQos policies = participant_policies(options_);
    if (options_.distribution != Distribution::none)
      policies.user_data().data_vec({kEnclave.begin(), kEnclave.end()});
    return created(fast::DomainParticipantFactory::get_instance()->create_participant(
                       domain_of(options_), policies, &discovery_, fast::StatusMask::none()),
                   "a participant");
  }

  /// Null where this node already knows the topic by another type.
  fast::Topic* topic_of(const std::string& dds_name, std::string_view type) {
    const std::string type_name = dds_type(type);
    if (participant_->find_type(type_name).empty())
      participant_->register_type(fast::TypeSupport(new ByteType(type_name)));
    fast::Topic*& topic = topics_[dds_name];
    if (topic == nullptr)
      topic = created(participant_->create_topic(dds_name, type_name, {}), dds_name);
    return topic->get_type_name() == type_name ? topic : nullptr;
  }

  fast::DataWriter* writer_of(const std::string& dds_name, std::string_view type, Qos qos) {
    const auto policies = policies_of<fast::DataWriterQos>(qos);
    fast::Topic* topic = created(topic_of(dds_name, type), dds_name + " with a second type");
    return created(publisher_->create_datawriter(topic, policies), "a writer");
  }

  void announce() {
    if (graph_) graph_->publish(ros::encode_node_listing(listing_, id_bytes_of(options_)).bytes);
  }

  Options options_;
  std::set<int> earlier_sockets_ = datagram_sockets();
  Bell bell_;
  Roster roster_;
  Discovery discovery_{roster_};
  std::unique_ptr<fast::DomainParticipant, void (*)(fast::DomainParticipant*)> participant_;
  fast::Publisher* publisher_;
  fast::Subscriber* subscriber_;
  std::map<std::string, fast::Topic*> topics_;
  ros::NodeListing listing_;
  std::optional<FastPublisher> graph_;
  std::optional<Announcements> announcements_;
};

}  // namespace

std::unique_ptr<Node> open_fast_dds_node(const Options& options, const std::string& name) {
  return std::make_unique<FastNode>(options, name);
}

}  // namespace retrace::ros2
