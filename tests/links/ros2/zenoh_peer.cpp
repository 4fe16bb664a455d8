// A Zenoh router or client that moves bytes between its streams and Zenoh, with the options and the
// attachment that rmw_zenoh uses. Its test spells the keys. It never scouts, and keeps to loopback.
//
// Usage: zenoh_peer router|client PORT
// In:    publish|subscribe KEY TOKEN volatile|latched
//        send KEY HEX
// Out:   ready
//        token KEY 1|0
//        message KEY SECONDS HEX

#define XXH_INLINE_ALL
#include <xxhash.h>
#include <zenoh.h>

#include <array>
#include <bit>
#include <list>
#include <map>
#include <sstream>

#include "peer_lines.hpp"

namespace {

using namespace peer;

void require(bool holds, const char* what) {
  if (holds) return;
  std::cerr << "zenoh_peer cannot " << what << '\n';
  std::abort();
}

z_view_keyexpr_t key_for(const std::string& text) {
  z_view_keyexpr_t key;
  require(z_view_keyexpr_from_str(&key, text.c_str()) == Z_OK, "use that key");
  return key;
}

std::string key_of(const z_loaned_sample_t* sample) {
  z_view_string_t key;
  z_keyexpr_as_view_string(z_sample_keyexpr(sample), &key);
  return {z_string_data(z_loan(key)), z_string_len(z_loan(key))};
}

void hear_token(z_loaned_sample_t* sample, void* /*context*/) {
  say("token " + key_of(sample) + (z_sample_kind(sample) == Z_SAMPLE_KIND_PUT ? " 1" : " 0"));
}

void hear_message(z_loaned_sample_t* sample, void* /*context*/) {
  require(z_sample_attachment(sample) != nullptr, "find an attachment");
  ze_deserializer_t attachment = ze_deserializer_from_bytes(z_sample_attachment(sample));
  std::int64_t sequence = 0;
  std::int64_t stamp = 0;
  z_owned_slice_t gid;
  require(ze_deserializer_deserialize_int64(&attachment, &sequence) == Z_OK &&
              ze_deserializer_deserialize_int64(&attachment, &stamp) == Z_OK &&
              ze_deserializer_deserialize_slice(&attachment, &gid) == Z_OK &&
              ze_deserializer_is_done(&attachment) && z_slice_len(z_loan(gid)) == 16 &&
              sequence > 0 && stamp > 0,
          "read the attachment");
  z_drop(z_move(gid));
  z_owned_slice_t payload;
  z_bytes_to_slice(z_sample_payload(sample), &payload);
  say_message(key_of(sample), {z_slice_data(z_loan(payload)), z_slice_len(z_loan(payload))});
  z_drop(z_move(payload));
}

struct Sender {
  ze_owned_advanced_publisher_t publisher{};
  std::array<std::uint8_t, 16> gid{};
  std::int64_t sent = 0;

  void open(const z_loaned_session_t* session, const std::string& key, const std::string& token,
            bool is_latched) {
    gid = std::bit_cast<decltype(gid)>(XXH3_128bits(token.data(), token.size()));
    ze_advanced_publisher_options_t options;
    ze_advanced_publisher_options_default(&options);
    if (is_latched) ze_advanced_publisher_cache_options_default(&options.cache);
    options.publisher_detection = is_latched;
    const z_view_keyexpr_t view = key_for(key);
    require(ze_declare_advanced_publisher(session, &publisher, z_loan(view), &options) == Z_OK,
            "publish");
  }

  void send(const Bytes& bytes) {
    ze_owned_serializer_t fields;
    ze_serializer_empty(&fields);
    ze_serializer_serialize_int64(z_loan_mut(fields), ++sent);
    ze_serializer_serialize_int64(z_loan_mut(fields),
                                  std::chrono::system_clock::now().time_since_epoch().count());
    ze_serializer_serialize_buf(z_loan_mut(fields), gid.data(), gid.size());
    z_owned_bytes_t attachment;
    ze_serializer_finish(z_move(fields), &attachment);
    z_owned_bytes_t payload;
    z_bytes_copy_from_buf(&payload, bytes.data(), bytes.size());
    ze_advanced_publisher_put_options_t options;
    ze_advanced_publisher_put_options_default(&options);
    options.put_options.attachment = z_move(attachment);
    ze_advanced_publisher_put(z_loan(publisher), z_move(payload), &options);
  }
};

void subscribe(const z_loaned_session_t* session, const std::string& key, bool is_latched) {
  ze_advanced_subscriber_options_t options;
  ze_advanced_subscriber_options_default(&options);
  if (is_latched) ze_advanced_subscriber_history_options_default(&options.history);
  options.history.detect_late_publishers = is_latched;
  z_owned_closure_sample_t handler;
  z_closure_sample(&handler, hear_message, nullptr, nullptr);
  const z_view_keyexpr_t view = key_for(key);
  require(ze_declare_background_advanced_subscriber(session, z_loan(view), z_move(handler),
                                                    &options) == Z_OK,
          "subscribe");
}

void obey_input(const z_loaned_session_t* session) {
  std::map<std::string, Sender> senders;
  std::list<z_owned_liveliness_token_t> tokens;
  for (std::string line; std::getline(std::cin, line);) {
    std::array<std::string, 4> words;
    auto& [verb, key, subject, durability] = words;
    std::istringstream(line) >> verb >> key >> subject >> durability;
    if (verb == "send") {
      senders.at(key).send(from_hex(subject));
      continue;
    }
    if (verb == "publish") senders[key].open(session, key, subject, durability == "latched");
    if (verb == "subscribe") subscribe(session, key, durability == "latched");
    const z_view_keyexpr_t token = key_for(subject);
    z_liveliness_declare_token(session, &tokens.emplace_back(), z_loan(token), nullptr);
  }
}

z_owned_config_t configuration_of(const std::string& mode, const std::string& port) {
  const std::string text = "{mode: '" + mode + "', " + (mode == "router" ? "listen" : "connect") +
                           ": {endpoints: ['tcp/127.0.0.1:" + port +
                           "']}, timestamping: {enabled: true}, "
                           "scouting: {multicast: {enabled: false}, gossip: {enabled: false}}}";
  z_owned_config_t configuration;
  require(zc_config_from_str(&configuration, text.c_str()) == Z_OK, "read its configuration");
  return configuration;
}

}  // namespace

int main(int argc, char** argv) {
  if (argc < 3) return 2;
  std::cin.tie(nullptr);
  z_owned_config_t configuration = configuration_of(argv[1], argv[2]);
  z_owned_session_t session;
  require(z_open(&session, z_move(configuration), nullptr) == Z_OK, "open a session");
  z_owned_closure_sample_t handler;
  z_closure_sample(&handler, hear_token, nullptr, nullptr);
  z_liveliness_subscriber_options_t options{.history = true};
  const std::string every_token = "@ros2_lv/**";
  const z_view_keyexpr_t key = key_for(every_token);
  z_liveliness_declare_background_subscriber(z_loan(session), z_loan(key), z_move(handler),
                                             &options);
  say("ready");
  obey_input(z_loan(session));
  z_drop(z_move(session));
}
