#include "retrace/console/http_server.hpp"

#include <fmt/core.h>
#include <httplib.h>

#include <future>

#include "retrace/console/connection.hpp"
#include "retrace/core/error.hpp"
#include "retrace/formats/text/words.hpp"

namespace retrace::console {
namespace {

constexpr std::chrono::milliseconds kEventPeriod{100};
constexpr std::size_t kLongestPath = 256;

/// The library's pool has a fixed size, so a few silent clients would lock everyone else out.
class ThreadPerConnection final : public httplib::TaskQueue {
 public:
  void enqueue(std::function<void()> serve) override {
    threads_.remove_if([](const std::future<void>& thread) {
      return thread.wait_for(std::chrono::seconds(0)) == std::future_status::ready;
    });
    try {
      threads_.push_back(std::async(std::launch::async, serve));
    } catch (const std::system_error&) {
      serve();
    }
  }
  void shutdown() override { threads_.clear(); }

 private:
  std::list<std::future<void>> threads_;
};

/// The library's own stream would read an endless head.
class LimitedStream final : public httplib::Stream {
 public:
  explicit LimitedStream(Connection& connection) : connection_(connection) {}

  bool is_readable() const override { return true; }
  bool is_writable() const override { return true; }
  ssize_t read(char* bytes, std::size_t size) override { return connection_.read(bytes, size); }
  ssize_t write(const char* bytes, std::size_t size) override {
    return connection_.write(bytes, size);
  }
  void get_remote_ip_and_port(std::string& ip, int& port) const override {
    sockaddr_storage address{};
    socklen_t size = sizeof address;
    std::array<char, NI_MAXHOST> name{'?'};
    if (getpeername(socket(), reinterpret_cast<sockaddr*>(&address), &size) == 0) {
      getnameinfo(reinterpret_cast<sockaddr*>(&address), size, name.data(), name.size(), nullptr, 0,
                  NI_NUMERICHOST);
    }
    ip = name.data();
    port = 0;
  }
  void get_local_ip_and_port(std::string& /*ip*/, int& /*port*/) const override {}
  socket_t socket() const override { return connection_.socket(); }

 private:
  Connection& connection_;
};

Request request_of(const httplib::Request& wire) {
  Request request{.method = wire.method,
                  .path = wire.path,
                  .query = {wire.params.begin(), wire.params.end()},
                  .body = wire.body};
  for (const auto& [name, value] : wire.headers) {
    const auto [header, is_new] = request.headers.try_emplace(formats::lowercase(name), value);
    if (!is_new) header->second += ", " + value;
  }
  return request;
}

/// Judges a body before any of it is read.
std::optional<Response> refuse_size_or_type(const Request& request) {
  if (request.path.size() > kLongestPath) return refusal(414, "the path is too long");
  if (request.header("transfer-encoding") || request.header("content-encoding")) {
    return refusal(411, "the body must be sent as it is, with a Content-Length");
  }
  const std::optional<std::uint64_t> size =
      formats::parse_count(request.header("content-length").value_or("0"));
  if (!size) return refusal(400, "Content-Length is not a number");
  if (*size > kMostBodyBytes) {
    return refusal(413, fmt::format("the body is over {} bytes", kMostBodyBytes));
  }
  const std::string type = formats::lowercase(request.header("content-type").value_or(""));
  if (*size > 0 &&
      formats::trimmed(std::string_view(type).substr(0, type.find(';'))) != "application/json") {
    return refusal(415, "the body must have the Content-Type application/json");
  }
  return std::nullopt;
}

void put(const Response& response, httplib::Response& wire) {
  wire.status = response.status;
  if (response.status == 401) wire.set_header("WWW-Authenticate", "Bearer");
  if (!response.events) return wire.set_content(response.body, response.type);
  wire.set_content_provider("text/event-stream",
                            [events = response.events](std::size_t sent, httplib::DataSink& sink) {
                              if (sent > 0) std::this_thread::sleep_for(kEventPeriod);
                              const std::string event = "data: " + events() + "\n\n";
                              return sink.write(event.data(), event.size());
                            });
}

}  // namespace

class HttpServer::Implementation final : private httplib::Server {
 public:
  Implementation(Access access, int port, const std::string& image_origin,
                 HttpServer::Handler handler)
      : access_(std::move(access)), handler_(std::move(handler)) {
    new_task_queue = [] { return new ThreadPerConnection; };
    set_default_headers(
        {{"Content-Security-Policy",
          "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; "
          "frame-ancestors 'none'; base-uri 'none'; form-action 'none'; img-src 'self' data: " +
              image_origin},
         {"X-Content-Type-Options", "nosniff"},
         {"Cache-Control", "no-store"}});
    add_handlers();
    bind(port);
    listener_ = std::thread([this] { listen_after_bind(); });
  }

  // The library's `stop` does nothing where the listener has not got going yet.
  ~Implementation() override {
    const int socket = svr_sock_.exchange(INVALID_SOCKET);
    ::shutdown(socket, SHUT_RDWR);
    connections_.hang_up_all();
    listener_.join();
    close(socket);
  }

  int port() const { return port_; }

 private:
  void add_handlers() {
    set_pre_routing_handler([this](const httplib::Request& wire, httplib::Response& answer) {
      const Request request = request_of(wire);
      std::optional<Response> refused = access_.refuse(request);
      if (!refused) refused = refuse_size_or_type(request);
      if (refused) put(*refused, answer);
      return refused ? HandlerResponse::Handled : HandlerResponse::Unhandled;
    });
    const auto serve = [this](const httplib::Request& wire, httplib::Response& answer) {
      const Response response = handler_(request_of(wire));
      const bool has_room =
          !response.events || connections_.make_stream(served_socket, wire.remote_addr);
      put(has_room ? response : refusal(503, "too many state streams are open"), answer);
    };
    Get(".*", serve).Post(".*", serve).Put(".*", serve).Delete(".*", serve);
    set_error_handler(HandlerWithResponse([](const httplib::Request&, httplib::Response& answer) {
      if (!answer.body.empty()) return HandlerResponse::Unhandled;
      put(refusal(answer.status, "the request cannot be read or served"), answer);
      return HandlerResponse::Handled;
    }));
  }

  void bind(int port) {
    set_tcp_nodelay(true);
    // By default the library shares its port, and a stop might then go to another robot's console.
    set_socket_options([](int socket) {
      const int yes = 1;
      setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
    });
    port_ = port == 0 ? bind_to_any_port(access_.address()) : port;
    if (port_ < 0 || (port != 0 && !bind_to_port(access_.address(), port))) {
      throw InputError(fmt::format("cannot listen on {}, port {}: {}", access_.address(), port,
                                   std::generic_category().message(errno)));
    }
    ::listen(svr_sock_, SOMAXCONN);
  }

  // One request a connection, so that the unread body of a refused one is never taken for the next.
  bool process_and_close_socket(int socket) override {
    Connection connection(socket, kMostHeadBytes + kMostBodyBytes, connections_);
    LimitedStream stream(connection);
    served_socket = socket;
    bool is_closed = false;
    return process_request(stream, true, is_closed, [](httplib::Request& request) {
      request.ranges.clear();
      if (!request.has_header("Content-Length")) request.set_header("Content-Length", "0");
      // The library would prefer Brotli, at a quality that takes seconds for a large network.
      const bool takes_gzip =
          request.get_header_value("Accept-Encoding").find("gzip") != std::string::npos;
      request.headers.erase("Accept-Encoding");
      if (takes_gzip) request.set_header("Accept-Encoding", "gzip");
    });
  }

  static inline thread_local int served_socket = -1;  ///< The library tells no handler of it

  Access access_;
  HttpServer::Handler handler_;
  Connections connections_;
  int port_ = 0;
  std::thread listener_;
};

HttpServer::HttpServer(const Access& access, int port, const std::string& image_origin,
                       Handler handler)
    : implementation_(
          std::make_unique<Implementation>(access, port, image_origin, std::move(handler))) {}

HttpServer::~HttpServer() = default;

int HttpServer::port() const { return implementation_->port(); }

}  // namespace retrace::console
