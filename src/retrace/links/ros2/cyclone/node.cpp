#include <dds/ddsi/ddsi_serdata.h>

#include <algorithm>
#include <map>

#include "retrace/formats/ros/encode.hpp"
#include "retrace/links/ros2/cyclone/domain.hpp"
#include "retrace/links/ros2/cyclone/raw_type.hpp"
#include "retrace/links/ros2/wire/names.hpp"
#include "retrace/links/ros2/wire/roster.hpp"
#include "retrace/links/ros2/wire/transports.hpp"

namespace retrace::ros2 {
namespace {

using Policies = std::unique_ptr<dds_qos_t, void (*)(dds_qos_t*)>;

Policies policies_of(Qos qos) {
  Policies policies(dds_create_qos(), dds_delete_qos);
  const bool is_reliable = qos.delivery != Delivery::best_effort;
  dds_qset_reliability(policies.get(),
                       is_reliable ? DDS_RELIABILITY_RELIABLE : DDS_RELIABILITY_BEST_EFFORT, 0);
  dds_qset_history(policies.get(), DDS_HISTORY_KEEP_LAST, qos.depth);
  if (qos.delivery == Delivery::latched) {
    dds_qset_durability(policies.get(), DDS_DURABILITY_TRANSIENT_LOCAL);
    dds_qset_durability_service(policies.get(), 0, DDS_HISTORY_KEEP_LAST, qos.depth,
                                DDS_LENGTH_UNLIMITED, DDS_LENGTH_UNLIMITED, DDS_LENGTH_UNLIMITED);
  }
  dds_qset_writer_data_lifecycle(policies.get(), false);
  dds_qset_ignorelocal(policies.get(), DDS_IGNORELOCAL_PARTICIPANT);
  return policies;
}

ros::Guid guid_of(dds_entity_t entity) {
  dds_guid_t guid{};
  dds_get_guid(entity, &guid);
  return std::to_array(guid.v);
}

Endpoint endpoint_of(const dds_builtintopic_endpoint_t& found, std::string topic, bool publishes) {
  dds_reliability_kind_t reliability{};
  dds_durability_kind_t durability{};
  dds_duration_t deadline = DDS_INFINITY;
  dds_duration_t lease = DDS_INFINITY;
  dds_qget_reliability(found.qos, &reliability, nullptr);
  dds_qget_durability(found.qos, &durability);
  dds_qget_deadline(found.qos, &deadline);
  dds_qget_liveliness(found.qos, nullptr, &lease);
  return {.topic = std::move(topic),
          .type = ros_type(found.type_name),
          .publishes = publishes,
          .is_reliable = reliability == DDS_RELIABILITY_RELIABLE,
          .is_latched = durability != DDS_DURABILITY_VOLATILE,
          .has_timing = deadline != DDS_INFINITY || lease != DDS_INFINITY};
}

class CyclonePublisher final : public Publisher {
 public:
  explicit CyclonePublisher(dds_entity_t writer) : writer_(writer) {}

  void publish(std::string_view bytes) override { dds_write(writer_, &bytes); }
  bool has_listeners() const override {
    return dds_get_matched_subscriptions(writer_, nullptr, 0) > 0;
  }
  void flush() override { dds_wait_for_acks(writer_, DDS_MSECS(500)); }

 private:
  dds_entity_t writer_;
};

/// DDS matches a reader only with writers that offer all it asks for, so the best of every writer
/// takes a reader for each kind of delivery, and a message may then come more than once.
class CycloneSubscription final : public Subscription {
 public:
  CycloneSubscription() = default;
  CycloneSubscription(const CycloneSubscription&) = delete;
  CycloneSubscription& operator=(const CycloneSubscription&) = delete;
  ~CycloneSubscription() override {
    for (const dds_entity_t reader : readers_) dds_delete(reader);
  }

  /// The first must be the one that asks for least, and so meets every publisher.
  dds_entity_t add_reader(dds_entity_t participant, dds_entity_t topic, Qos qos) {
    const std::unique_ptr<dds_listener_t, void (*)(dds_listener_t*)> listener(
        dds_create_listener(&roster_), dds_delete_listener);
    if (readers_.empty()) dds_lset_subscription_matched(listener.get(), note_match);
    return readers_.emplace_back(created(
        dds_create_reader(participant, topic, policies_of(qos).get(), listener.get()), "a reader"));
  }

  std::vector<Message> take() override {
    std::vector<Sent> arrived;
    for (const dds_entity_t reader : readers_) take_from(reader, arrived);
    if (readers_.size() > 1) drop_repeats(arrived);
    std::vector<Message> messages;
    messages.reserve(arrived.size());
    for (Sent& sent : arrived) messages.push_back(std::move(sent.message));
    return messages;
  }

  bool is_present(std::uint64_t publisher) const override { return roster_.has(publisher); }
  std::vector<std::uint64_t> take_visitors() override { return roster_.take_visitors(""); }

  const std::vector<dds_entity_t>& readers() const { return readers_; }

 private:
  struct Sent {
    dds_time_t at = 0;  ///< By its publisher's clock
    Message message;
  };

  static void note_match(dds_entity_t /*reader*/, dds_subscription_matched_status_t status,
                         void* roster) {
    if (status.current_count_change > 0) {
      static_cast<Roster*>(roster)->add(status.last_publication_handle, {.publishes = true});
    } else {
      static_cast<Roster*>(roster)->remove(status.last_publication_handle);
    }
  }

  static void take_from(dds_entity_t reader, std::vector<Sent>& arrived) {
    ddsi_serdata* sample = nullptr;
    dds_sample_info_t info{};
    while (dds_takecdr(reader, &sample, 1, &info, DDS_ANY_STATE) == 1) {
      if (info.valid_data) {
        arrived.push_back({info.source_timestamp, message_of(*sample)});
        arrived.back().message.publisher = info.publication_handle;
      }
      ddsi_serdata_unref(sample);
    }
  }

  void drop_repeats(std::vector<Sent>& arrived) {
    std::stable_sort(arrived.begin(), arrived.end(), [](const Sent& a, const Sent& b) {
      return a.message.arrival < b.message.arrival;
    });
    std::erase_if(arrived, [this](const Sent& sent) {
      dds_time_t& latest = latest_.try_emplace(sent.message.publisher, INT64_MIN).first->second;
      // Further back, it is the publisher's clock that was set, and the message is news.
      if (sent.at <= latest && sent.at > latest - DDS_SECS(1)) return true;
      latest = sent.at;
      return false;
    });
  }

  Roster roster_;
  std::vector<dds_entity_t> readers_;
  std::map<std::uint64_t, dds_time_t> latest_;
};

class CycloneWaiter final : public Waiter {
 public:
  explicit CycloneWaiter(dds_entity_t participant)
      : set_(created(dds_create_waitset(participant), "a wait set")) {
    // A set with nothing in it would not wait.
    dds_waitset_attach(set_, set_, 0);
  }

  void watch(Subscription& subscription) override {
    for (const dds_entity_t reader : dynamic_cast<CycloneSubscription&>(subscription).readers()) {
      const dds_entity_t unread = dds_create_readcondition(reader, DDS_ANY_STATE);
      dds_waitset_attach(set_, created(unread, "a condition"), 0);
    }
  }
  void wait(double seconds) override {
    dds_waitset_wait(set_, nullptr, 0, static_cast<dds_duration_t>(std::max(seconds, 0.0) * 1e9));
  }

 private:
  dds_entity_t set_;
};

class CycloneNode final : public Node {
 public:
  CycloneNode(const Options& options, const std::string& name)
      : options_(options),
        listing_{.name_space = namespace_of(options), .name = name},
        domain_(options) {
    const Policies policies(dds_create_qos(), dds_delete_qos);
    if (options.distribution != Distribution::none) {
      dds_qset_userdata(policies.get(), kEnclave.data(), kEnclave.size());
    }
    participant_ =
        created(dds_create_participant(domain_.id(), policies.get(), nullptr), "a participant");
    listing_.participant = guid_of(participant_);
    publications_ = reader_of(DDS_BUILTIN_TOPIC_DCPSPUBLICATION);
    subscriptions_ = reader_of(DDS_BUILTIN_TOPIC_DCPSSUBSCRIPTION);
    if (options.distribution == Distribution::none) return;
    graph_.emplace(writer_of(topic_of("ros_discovery_info", ros::kNodeListing),
                             {.delivery = Delivery::latched}));
    announce();
  }

  std::unique_ptr<Publisher> advertise(std::string_view topic, std::string_view type,
                                       Qos qos) override {
    const dds_entity_t writer = writer_of(topic_of(dds_topic(resolve(options_, topic)), type), qos);
    listing_.writers.push_back(guid_of(writer));
    announce();
    return std::make_unique<CyclonePublisher>(writer);
  }

  std::unique_ptr<Subscription> subscribe(std::string_view topic, std::string_view type,
                                          Qos qos) override {
    auto subscription = std::make_unique<CycloneSubscription>();
    if (topic == kNoTopic) return subscription;
    const dds_entity_t entity = topic_of(dds_topic(resolve(options_, topic)), type);
    for (const Delivery delivery : deliveries_of(qos)) {
      listing_.readers.push_back(
          guid_of(subscription->add_reader(participant_, entity, {delivery, qos.depth})));
    }
    announce();
    return subscription;
  }

  std::unique_ptr<Waiter> make_waiter() override {
    return std::make_unique<CycloneWaiter>(participant_);
  }

  std::vector<Endpoint> endpoints() const override {
    std::vector<Endpoint> found;
    add_endpoints(publications_, found);
    add_endpoints(subscriptions_, found);
    return found;
  }

 private:
  dds_entity_t topic_of(const std::string& dds_name, std::string_view type) const {
    ddsi_sertype* raw_type = new_raw_type(dds_type(type));
    const dds_entity_t topic = dds_create_topic_sertype(participant_, dds_name.c_str(), &raw_type,
                                                        nullptr, nullptr, nullptr);
    if (topic < 0) delete_raw_type(raw_type);
    return created(topic, "the topic " + dds_name);
  }
  dds_entity_t reader_of(dds_entity_t topic) const {
    return created(dds_create_reader(participant_, topic, nullptr, nullptr), "a reader");
  }
  dds_entity_t writer_of(dds_entity_t topic, Qos qos) const {
    return created(dds_create_writer(participant_, topic, policies_of(qos).get(), nullptr),
                   "a writer");
  }

  void announce() {
    if (graph_) graph_->publish(ros::encode_node_listing(listing_, id_bytes_of(options_)).bytes);
  }

  void add_endpoints(dds_entity_t reader, std::vector<Endpoint>& found) const {
    constexpr std::uint32_t kMostEndpoints = 16384;
    std::vector<void*> samples(kMostEndpoints);
    std::vector<dds_sample_info_t> infos(kMostEndpoints);
    const dds_return_t count = dds_read_mask(reader, samples.data(), infos.data(), kMostEndpoints,
                                             kMostEndpoints, DDS_ALIVE_INSTANCE_STATE);
    for (dds_return_t i = 0; i < count; ++i) {
      const auto& endpoint = *static_cast<const dds_builtintopic_endpoint_t*>(samples[i]);
      if (!infos[i].valid_data || std::to_array(endpoint.participant_key.v) == listing_.participant)
        continue;
      if (std::optional<std::string> topic = ros_topic(endpoint.topic_name)) {
        found.push_back(endpoint_of(endpoint, std::move(*topic), reader == publications_));
      }
    }
    if (count > 0) dds_return_loan(reader, samples.data(), count);
  }

  Options options_;
  ros::NodeListing listing_;
  Domain domain_;
  dds_entity_t participant_ = 0;
  dds_entity_t publications_ = 0;
  dds_entity_t subscriptions_ = 0;
  std::optional<CyclonePublisher> graph_;
};

}  // namespace

std::unique_ptr<Node> open_cyclone_node(const Options& options, const std::string& name) {
  return std::make_unique<CycloneNode>(options, name);
}

}  // namespace retrace::ros2
