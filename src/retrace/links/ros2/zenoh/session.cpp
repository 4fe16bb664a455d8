#include "retrace/links/ros2/zenoh/session.hpp"

#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/text/words.hpp"

namespace retrace::ros2 {
namespace {

// Publishers that keep their last messages need timestamps.
constexpr const char* kClientConfiguration = R"({{
  mode: "client",
  connect: {{endpoints: ["tcp/{}"], retry: {{period_init_ms: 250, period_max_ms: 1000}}}},
  listen: {{endpoints: []}},
  scouting: {{multicast: {{enabled: false}}, gossip: {{enabled: false}}}},
  timestamping: {{enabled: true}},
  transport: {{shared_memory: {{enabled: false}}}},
}})";

void check_router(std::string_view router) {
  const std::size_t colon = router.rfind(':');
  const bool has_port = colon != std::string_view::npos && colon > 0 &&
                        formats::parse_count(router.substr(colon + 1)).value_or(1 << 16) < 1 << 16;
  if (has_port && formats::lowercase(router).find_first_not_of(
                      "abcdefghijklmnopqrstuvwxyz0123456789.-_:[]") == std::string::npos)
    return;
  formats::refuse("ros2.router is {}; it must be HOST:PORT", formats::excerpt(router));
}

}  // namespace

void require_zenoh(z_result_t result, std::string_view what) {
  if (result != Z_OK)
    throw JobError(
        formats::printable(fmt::format("Zenoh cannot create {}: error {}", what, result)));
}

SampleHandler::SampleHandler(Function function) {
  using Held = std::shared_ptr<Target>;
  target_->function = std::move(function);
  const auto call = [](z_loaned_sample_t* sample, void* held) {
    Target& target = **static_cast<Held*>(held);
    const std::lock_guard lock(target.mutex);
    if (target.function) target.function(sample);
  };
  z_closure_sample(
      place(), call, [](void* held) { delete static_cast<Held*>(held); }, new Held(target_));
}

SampleHandler::~SampleHandler() {
  const std::lock_guard lock(target_->mutex);
  target_->function = nullptr;
}

std::string copy_of(const z_loaned_bytes_t* bytes) {
  if (bytes == nullptr) return "";
  std::string copy(z_bytes_len(bytes), '\0');
  z_bytes_reader_t reader = z_bytes_get_reader(bytes);
  z_bytes_reader_read(&reader, reinterpret_cast<std::uint8_t*>(copy.data()), copy.size());
  return copy;
}

std::string_view key_of(const z_loaned_sample_t* sample) {
  z_view_string_t key;
  z_keyexpr_as_view_string(z_sample_keyexpr(sample), &key);
  return {z_string_data(z_loan(key)), z_string_len(z_loan(key))};
}

Session::Session(const Options& options) {
  check_router(options.router);
  Owned<z_owned_config_t> configuration;
  require_zenoh(zc_config_from_str(configuration.place(),
                                   fmt::format(kClientConfiguration, options.router).c_str()),
                "its configuration");
  if (z_open(place(), configuration.release(), nullptr) == Z_OK) return;
  throw JobError(
      fmt::format("no Zenoh router answers at {}; start `ros2 run rmw_zenoh_cpp rmw_zenohd`, or "
                  "see ros2.router",
                  options.router));
}

std::string Session::id() const {
  const z_id_t id = z_info_zid(loan());
  Owned<z_owned_string_t> text;
  z_id_to_string(&id, text.place());
  return {z_string_data(text.loan()), z_string_len(text.loan())};
}

std::vector<std::string> Session::tokens(const std::string& pattern) const {
  constexpr std::size_t kMostTokens = 1 << 16;
  Owned<z_owned_closure_reply_t> sender;
  Owned<z_owned_fifo_handler_reply_t> replies;
  z_fifo_channel_reply_new(sender.place(), replies.place(), kMostTokens);
  z_liveliness_get_options_t options{.timeout_ms = 2000};
  require_zenoh(z_liveliness_get(loan(), Key(pattern).loan(), sender.release(), &options),
                "a query");
  std::vector<std::string> found;
  for (;;) {
    Owned<z_owned_reply_t> reply;
    if (z_recv(replies.loan(), reply.place()) != Z_OK) return found;
    if (const z_loaned_sample_t* sample = z_reply_ok(reply.loan()))
      found.emplace_back(key_of(sample));
  }
}

}  // namespace retrace::ros2
