#include "retrace/console/connection.hpp"

#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>

namespace retrace::console {
namespace {

constexpr std::chrono::seconds kPatience{10};

}  // namespace

void Connections::add(int socket) {
  const std::scoped_lock lock(mutex_);
  if (is_closing_) shutdown(socket, SHUT_RDWR);
  const auto is_request = [](const Open& open) { return open.streams_to.empty(); };
  if (static_cast<std::size_t>(std::ranges::count_if(open_, is_request)) >= kMostRequests) {
    const auto oldest = std::ranges::find_if(open_, is_request);
    shutdown(oldest->socket, SHUT_RDWR);
    open_.erase(oldest);
  }
  open_.push_back({.socket = socket});
}

void Connections::remove(int socket) {
  const std::scoped_lock lock(mutex_);
  open_.remove_if([socket](const Open& open) { return open.socket == socket; });
}

bool Connections::make_stream(int socket, const std::string& client) {
  const std::scoped_lock lock(mutex_);
  std::size_t streams = 0;
  std::size_t to_client = 0;
  for (const Open& open : open_) {
    streams += open.streams_to.empty() ? 0 : 1;
    to_client += open.streams_to == client ? 1 : 0;
  }
  const auto own = std::ranges::find(open_, socket, &Open::socket);
  if (own == open_.end() || streams >= kMostStreams || to_client >= kMostStreamsPerClient) {
    return false;
  }
  own->streams_to = client;
  // On a slow network, states are then left out and do not queue up to arrive late.
  constexpr int kSendBuffer = 16 << 10;
  setsockopt(socket, SOL_SOCKET, SO_SNDBUF, &kSendBuffer, sizeof kSendBuffer);
  return true;
}

void Connections::hang_up_all() {
  const std::scoped_lock lock(mutex_);
  is_closing_ = true;
  for (const Open& open : open_) shutdown(open.socket, SHUT_RDWR);
}

Connection::Connection(int socket, std::size_t most_bytes, Connections& connections)
    : socket_(socket),
      bytes_left_(most_bytes),
      request_deadline_(Clock::now() + kPatience),
      connections_(connections) {
  connections_.add(socket_);
}

Connection::~Connection() {
  // Closing with input unread resets the connection, and the client may lose the refusal.
  shutdown(socket_, SHUT_WR);
  const Clock::time_point deadline = Clock::now() + std::chrono::seconds(2);
  std::array<char, 4096> unread{};
  while (wait_for(POLLIN, deadline) && recv(socket_, unread.data(), unread.size(), 0) > 0) {
  }
  connections_.remove(socket_);
  close(socket_);
}

bool Connection::wait_for(short event, Clock::time_point deadline) const {
  pollfd watched{.fd = socket_, .events = event};
  while (true) {
    const auto left = std::chrono::ceil<std::chrono::milliseconds>(deadline - Clock::now());
    if (left.count() <= 0) return false;
    const int ready = poll(&watched, 1, static_cast<int>(left.count()));
    if (ready >= 0 || errno != EINTR) return ready > 0;
  }
}

ssize_t Connection::read(char* bytes, std::size_t size) {
  if (bytes_left_ == 0 || !wait_for(POLLIN, request_deadline_)) return -1;
  const ssize_t count = recv(socket_, bytes, std::min(size, bytes_left_), MSG_DONTWAIT);
  if (count > 0) bytes_left_ -= static_cast<std::size_t>(count);
  return count;
}

ssize_t Connection::write(const char* bytes, std::size_t size) const {
  if (!wait_for(POLLOUT, Clock::now() + kPatience)) return -1;
  const ssize_t count = send(socket_, bytes, size, MSG_DONTWAIT | MSG_NOSIGNAL);
  return count < 0 && errno == EAGAIN ? 0 : count;
}

}  // namespace retrace::console
