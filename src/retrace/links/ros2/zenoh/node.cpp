#include <atomic>
#include <chrono>

#include "retrace/links/ros2/wire/mailbox.hpp"
#include "retrace/links/ros2/wire/names.hpp"
#include "retrace/links/ros2/wire/network.hpp"
#include "retrace/links/ros2/wire/transports.hpp"
#include "retrace/links/ros2/zenoh/keys.hpp"
#include "retrace/links/ros2/zenoh/session.hpp"

namespace retrace::ros2 {
namespace {

class Token : public Owned<z_owned_liveliness_token_t> {
 public:
  Token(const Session& session, const std::string& key) {
    require_zenoh(z_liveliness_declare_token(session.loan(), place(), Key(key).loan(), nullptr),
                  "a token");
  }
};

class ZenohPublisher final : public Publisher {
 public:
  ZenohPublisher(const Session& session, const std::string& key, const std::string& token, Qos qos)
      : gid_(gid_of_token(token)) {
    ze_advanced_publisher_options_t options;
    ze_advanced_publisher_options_default(&options);
    options.publisher_options.congestion_control = Z_CONGESTION_CONTROL_DROP;
    options.publisher_options.allowed_destination = Z_LOCALITY_REMOTE;
    // Sent at once, so that a last command has left before the process ends.
    options.publisher_options.is_express = true;
    if (qos.delivery == Delivery::latched) {
      ze_advanced_publisher_cache_options_default(&options.cache);
      options.cache.max_samples = static_cast<std::size_t>(qos.depth);
      options.publisher_detection = true;
    }
    require_zenoh(ze_declare_advanced_publisher(session.loan(), publisher_.place(), Key(key).loan(),
                                                &options),
                  "a publisher");
    token_.emplace(session, token);
  }

  void publish(std::string_view bytes) override {
    const std::chrono::nanoseconds now = std::chrono::system_clock::now().time_since_epoch();
    Bytes attachment(attachment_of(++sent_, now.count(), gid_));
    ze_advanced_publisher_put_options_t options;
    ze_advanced_publisher_put_options_default(&options);
    options.put_options.attachment = attachment.release();
    ze_advanced_publisher_put(publisher_.loan(), Bytes(bytes).release(), &options);
  }
  bool has_listeners() const override {
    z_matching_status_t status{};
    return ze_advanced_publisher_get_matching_status(publisher_.loan(), &status) == Z_OK &&
           status.matching;
  }
  /// Zenoh confirms nothing, but sends what it holds as the session closes.
  void flush() override {}

 private:
  ros::Guid gid_;
  std::atomic<std::int64_t> sent_ = 0;
  Owned<ze_owned_advanced_publisher_t> publisher_;
  std::optional<Token> token_;
};

class ZenohSubscription final : public Mailbox {
 public:
  using Mailbox::Mailbox;

  // Those who wait for the token must find the subscriber there.
  void open(const Session& session, const std::string& key, const std::string& token, Qos qos) {
    ze_advanced_subscriber_options_t options;
    ze_advanced_subscriber_options_default(&options);
    options.subscriber_options.allowed_origin = Z_LOCALITY_REMOTE;
    if (qos.delivery == Delivery::latched || qos.delivery == Delivery::any) {
      ze_advanced_subscriber_history_options_default(&options.history);
      options.history.detect_late_publishers = true;
      options.history.max_samples = static_cast<std::size_t>(qos.depth);
      options.query_timeout_ms = 1000;
    }
    require_zenoh(ze_declare_advanced_subscriber(session.loan(), subscriber_.place(),
                                                 Key(key).loan(), handler_.release(), &options),
                  "a subscriber");
    token_.emplace(session, token);
  }

 private:
  SampleHandler handler_{[this](const z_loaned_sample_t* sample) {
    put(copy_of(z_sample_payload(sample)),
        number_of_gid(gid_of_attachment(copy_of(z_sample_attachment(sample)))));
  }};
  Owned<ze_owned_advanced_subscriber_t> subscriber_;
  std::optional<Token> token_;
};

class ZenohNode final : public Node {
 public:
  ZenohNode(const Options& options, const std::string& name)
      : options_(options),
        session_(options),
        keys_(domain_of(options), session_.id(), namespace_of(options), name),
        has_hashes_(options.distribution != Distribution::humble),
        token_(session_, keys_.node_token()) {
    if (options.distribution == Distribution::none) has_hashes_ = do_others_have_hashes();
    z_liveliness_subscriber_options_t with_history{.history = true};
    require_zenoh(z_liveliness_declare_subscriber(session_.loan(), graph_.place(),
                                                  Key(keys_.of_all_tokens()).loan(),
                                                  handler_.release(), &with_history),
                  "a view of the graph");
  }

  std::unique_ptr<Publisher> advertise(std::string_view topic, std::string_view type,
                                       Qos qos) override {
    const KeyedTopic named = keyed(topic, type);
    return std::make_unique<ZenohPublisher>(session_, keys_.of_topic(named),
                                            keys_.endpoint_token(named, true, qos), qos);
  }

  std::unique_ptr<Subscription> subscribe(std::string_view topic, std::string_view type,
                                          Qos qos) override {
    auto subscription =
        std::make_unique<ZenohSubscription>(bell_, roster_, resolve(options_, topic), qos.depth);
    if (topic == kNoTopic) return subscription;
    const KeyedTopic named = keyed(topic, type);
    subscription->open(session_, keys_.of_topic({named.name, named.type, "*"}),
                       keys_.endpoint_token(named, false, qos), qos);
    return subscription;
  }

  std::unique_ptr<Waiter> make_waiter() override { return std::make_unique<MailWaiter>(bell_); }
  std::vector<Endpoint> endpoints() const override { return roster_.endpoints(); }

 private:
  /// With nobody there yet, they are taken to.
  bool do_others_have_hashes() const {
    int balance = 0;
    for (const std::string& token : session_.tokens(keys_.of_all_tokens())) {
      if (token.find("/RIHS") != std::string::npos) ++balance;
      if (token.find(kNoTypeHash) != std::string::npos) --balance;
    }
    return balance >= 0;
  }

  KeyedTopic keyed(std::string_view topic, std::string_view type) const {
    return {resolve(options_, topic), std::string(type),
            has_hashes_ ? type_hash_of(type) : std::string(kNoTypeHash)};
  }

  void note_token(const z_loaned_sample_t* sample) {
    const std::string_view token = key_of(sample);
    std::optional<Endpoint> endpoint = endpoint_of_token(token);
    if (!endpoint || keys_.is_own(token)) return;
    const std::uint64_t number = number_of_gid(gid_of_token(token));
    if (z_sample_kind(sample) == Z_SAMPLE_KIND_DELETE) {
      roster_.remove(number);
    } else {
      roster_.add(number, std::move(*endpoint));
    }
  }

  Options options_;
  Bell bell_;
  Roster roster_;
  Session session_;
  Keys keys_;
  bool has_hashes_;
  Token token_;
  SampleHandler handler_{[this](const z_loaned_sample_t* sample) { note_token(sample); }};
  Owned<z_owned_subscriber_t> graph_;
};

}  // namespace

std::unique_ptr<Node> open_zenoh_node(const Options& options, const std::string& name) {
  return std::make_unique<ZenohNode>(options, name);
}

}  // namespace retrace::ros2
