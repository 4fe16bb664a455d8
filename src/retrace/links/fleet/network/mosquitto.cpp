#include <mosquitto.h>

#include <thread>
#include <utility>

#include "retrace/formats/fleet/messages.hpp"
#include "retrace/links/fleet/network.hpp"

namespace retrace::fleet {
namespace {

class MosquittoSession final : public Session {
 public:
  MosquittoSession(const Address& address, const Options& options, const SessionRequest& request)
      : topics_(request.topics),
        // A clean session, so that no order which the broker has held comes long after its time.
        client_(mosquitto_new(request.client.c_str(), true, this), mosquitto_destroy) {
    mosquitto* client = client_.get();
    if (client == nullptr) {
      check(MOSQ_ERR_ERRNO);
      return;
    }
    listen();
    mosquitto_int_option(client, MOSQ_OPT_TCP_NODELAY, 1);
    const Publication& will = request.will;
    check(mosquitto_will_set(client, will.topic.c_str(), static_cast<int>(will.payload.size()),
                             will.payload.data(), 1, true));
    if (!options.user.empty())
      check(
          mosquitto_username_pw_set(client, options.user.c_str(), text_or_null(address.password)));
    if (address.has_tls) use_tls(options);
    // Without waiting it tries only a name's first address, so every other attempt is by IPv4.
    const char* own_address =
        request.attempt % 2 == 1 && address.host.find(':') == std::string::npos ? "0.0.0.0"
                                                                                : nullptr;
    if (stage_ == Stage::opening)
      check(mosquitto_connect_bind_async(client, address.host.c_str(), address.port,
                                         options.keep_alive, own_address));
  }

  std::vector<Publication> exchange(std::chrono::milliseconds time) override {
    constexpr std::chrono::seconds kPatience(10);
    if (stage_ == Stage::opening && Clock::now() - opened_ > kPatience) end("it does not answer");
    if (stage_ != Stage::over)
      check(mosquitto_loop(client_.get(), static_cast<int>(time.count()), 1));
    // The library does not wait during a handshake.
    if (stage_ == Stage::opening) std::this_thread::sleep_for(time / 4);
    return std::exchange(received_, {});
  }

  Stage stage() const override { return stage_; }
  std::string fault() const override { return fault_; }
  bool is_congested() override { return mosquitto_want_write(client_.get()); }

  void publish(const Publication& publication) override {
    const auto& [topic, payload, is_retained, is_confirmed] = publication;
    check(mosquitto_publish(client_.get(), nullptr, topic.c_str(), static_cast<int>(payload.size()),
                            payload.data(), is_confirmed ? 1 : 0, is_retained));
  }

  void close() override {
    const Clock::time_point by = Clock::now() + std::chrono::seconds(1);
    // A socket that is closed with an answer unread is reset, and what it has sent may be lost.
    const auto settle = [&] {
      do exchange(std::chrono::milliseconds(50));
      while (stage_ == Stage::open && is_congested() && Clock::now() < by);
    };
    settle();
    settle();
    mosquitto_disconnect(client_.get());
    settle();
  }

 private:
  using Clock = std::chrono::steady_clock;

  static MosquittoSession& self(void* pointer) { return *static_cast<MosquittoSession*>(pointer); }
  static const char* text_or_null(const std::string& text) {
    return text.empty() ? nullptr : text.c_str();
  }

  void use_tls(const Options& options) {
    if (options.ca_file.empty())
      check(mosquitto_int_option(client_.get(), MOSQ_OPT_TLS_USE_OS_CERTS, 1));
    if (options.ca_file.empty() && options.key_file.empty()) return;
    const auto no_passphrase = [](char*, int, int, void*) { return 0; };
    check(mosquitto_tls_set(client_.get(), text_or_null(options.ca_file),
                            options.ca_file.empty() ? "/etc/ssl/certs" : nullptr,
                            text_or_null(options.certificate_file), text_or_null(options.key_file),
                            no_passphrase));
  }

  void listen() {
    mosquitto_connect_callback_set(client_.get(), [](mosquitto* client, void* session, int code) {
      if (code != 0) return self(session).end(mosquitto_connack_string(code));
      for (const std::string& topic : self(session).topics_)
        self(session).check(mosquitto_subscribe(client, nullptr, topic.c_str(), 1));
    });
    mosquitto_subscribe_callback_set(
        client_.get(), [](mosquitto*, void* session, int, int count, const int* granted) {
          constexpr int kRefused = 0x80;
          MosquittoSession& own = self(session);
          if (count < 1 || *granted >= kRefused)
            return own.end("it does not let this robot read its orders");
          if (++own.subscribed_ == own.topics_.size() && own.stage_ == Stage::opening)
            own.stage_ = Stage::open;
        });
    mosquitto_message_callback_set(
        client_.get(), [](mosquitto*, void* session, const mosquitto_message* message) {
          const std::size_t size =
              std::min<std::size_t>(message->payloadlen, formats::kFleetMessageBytes + 1);
          self(session).received_.push_back(
              {message->topic,
               std::string(size > 0 ? static_cast<const char*>(message->payload) : "", size),
               message->retain});
        });
    // Only the log says what is wrong with a certificate.
    mosquitto_log_callback_set(client_.get(),
                               [](mosquitto*, void* session, int level, const char* text) {
                                 if (level == MOSQ_LOG_ERR) self(session).end(text);
                               });
  }

  void check(int code) {
    if (code == MOSQ_ERR_SUCCESS || code == MOSQ_ERR_CONN_PENDING) return;
    end(code == MOSQ_ERR_KEEPALIVE ? "it has fallen silent" : mosquitto_strerror(code));
  }
  void end(std::string cause) {
    if (cause.ends_with('.')) cause.pop_back();
    if (std::exchange(stage_, Stage::over) != Stage::over) fault_ = std::move(cause);
  }

  std::vector<std::string> topics_;
  std::size_t subscribed_ = 0;
  Stage stage_ = Stage::opening;
  std::string fault_;
  std::vector<Publication> received_;
  Clock::time_point opened_ = Clock::now();
  std::unique_ptr<mosquitto, void (*)(mosquitto*)> client_;
};

}  // namespace

void require_network() {
  static const int kStarted = mosquitto_lib_init();
  std::ignore = kStarted;
}

std::unique_ptr<Session> open_session(const Address& address, const Options& options,
                                      const SessionRequest& request) {
  return std::make_unique<MosquittoSession>(address, options, request);
}

}  // namespace retrace::fleet
