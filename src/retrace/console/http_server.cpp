#include "retrace/console/http_server.hpp"

#include <fmt/core.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <future>
#include <thread>

#include "retrace/core/error.hpp"

namespace retrace::console {
namespace {

void set_option(int socket, int level, int name, int value) {
  setsockopt(socket, level, name, &value, sizeof value);
}

/// It does not share its port, or a stop might go to another robot's console.
int listen_on(const std::string& address, int port) {
  const addrinfo hints{.ai_flags = AI_NUMERICHOST | AI_NUMERICSERV, .ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  const bool is_known =
      getaddrinfo(address.c_str(), std::to_string(port).c_str(), &hints, &found) == 0;
  const std::unique_ptr<addrinfo, decltype(&freeaddrinfo)> own(found, &freeaddrinfo);
  const int listener = is_known ? socket(own->ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0) : -1;
  if (listener >= 0) {
    set_option(listener, SOL_SOCKET, SO_REUSEADDR, 1);
    set_option(listener, IPPROTO_TCP, TCP_NODELAY, 1);
    if (own->ai_family == AF_INET6) set_option(listener, IPPROTO_IPV6, IPV6_V6ONLY, 0);
    if (bind(listener, own->ai_addr, own->ai_addrlen) == 0 && listen(listener, SOMAXCONN) == 0)
      return listener;
  }
  const std::string cause = std::generic_category().message(errno);
  if (listener >= 0) close(listener);
  throw InputError(fmt::format("cannot listen on {}, port {}: {}", address, port, cause));
}

/// The address and the port of one end, by getsockname or getpeername.
std::pair<std::string, int> end_of(int socket, int (*name_end)(int, sockaddr*, socklen_t*)) {
  sockaddr_storage storage{};
  auto* address = reinterpret_cast<sockaddr*>(&storage);
  socklen_t size = sizeof storage;
  std::array<char, NI_MAXHOST> host{'?'};
  std::array<char, NI_MAXSERV> port{'0'};
  if (name_end(socket, address, &size) == 0)
    getnameinfo(address, size, host.data(), host.size(), port.data(), port.size(),
                NI_NUMERICHOST | NI_NUMERICSERV);
  return {host.data(), std::stoi(port.data())};
}

}  // namespace

class HttpServer::Implementation {
 public:
  Implementation(Access access, int port, const std::string& image_origin, Handler handler)
      : access_(std::move(access)),
        handler_(std::move(handler)),
        content_policy_(
            "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; "
            "frame-ancestors 'none'; base-uri 'none'; form-action 'none'; img-src 'self' data: " +
            image_origin),
        socket_(listen_on(access_.address(), port)),
        listener_([this] { accept_clients(); }) {}
  Implementation(const Implementation&) = delete;
  Implementation& operator=(const Implementation&) = delete;

  ~Implementation() {
    is_closing_ = true;
    shutdown(socket_, SHUT_RDWR);
    connections_.hang_up_all();
    listener_.join();
    close(socket_);
  }

  int port() const { return end_of(socket_, getsockname).second; }

 private:
  // A thread for each, since with a pool a few silent clients would lock everyone else out.
  void accept_clients() {
    using namespace std::chrono_literals;
    std::list<std::future<void>> threads;
    while (!is_closing_) {
      const int client = accept4(socket_, nullptr, nullptr, SOCK_CLOEXEC);
      threads.remove_if([](const std::future<void>& thread) {
        return thread.wait_for(0s) == std::future_status::ready;
      });
      if (client < 0) {
        std::this_thread::sleep_for(10ms);  // Descriptors may have run out
        continue;
      }
      try {
        threads.push_back(std::async(std::launch::async, [this, client] { serve(client); }));
      } catch (const std::system_error&) {
        close(client);
      }
    }
  }

  // One request a connection, so that the unread body of a refused one is never taken for the next.
  void serve(int client) {
    Connection connection(client, kMostHeadBytes + kMostBodyBytes, connections_);
    std::variant<Request, Response> head = read_head(connection);
    Request* request = std::get_if<Request>(&head);
    if (request == nullptr)
      return write_response(connection, {}, std::get<Response>(head), content_policy_);
    write_response(connection, *request, answer(connection, *request), content_policy_);
  }

  Response answer(Connection& connection, Request& request) try {
    if (std::optional<Response> refused = access_.refuse(request)) return *refused;
    if (std::optional<Response> refused = read_body(connection, request)) return *refused;
    request.may_command = access_.may_command(request);
    const Response response = handler_(request);
    const int client = connection.socket();
    const bool has_room =
        !response.events || connections_.make_stream(client, end_of(client, getpeername).first);
    return has_room ? response : refusal(503, "too many state streams are open");
  } catch (const std::exception& error) {
    return refusal(500, error.what());
  }

  Access access_;
  Handler handler_;
  std::string content_policy_;
  Connections connections_;
  std::atomic<bool> is_closing_ = false;
  int socket_;
  std::thread listener_;
};

HttpServer::HttpServer(const Access& access, int port, const std::string& image_origin,
                       Handler handler)
    : implementation_(
          std::make_unique<Implementation>(access, port, image_origin, std::move(handler))) {}

HttpServer::~HttpServer() = default;

int HttpServer::port() const { return implementation_->port(); }

}  // namespace retrace::console
