#include "retrace/links/ros2/fastdds/announcements.hpp"

#include <arpa/inet.h>
#include <sys/socket.h>
#include <unistd.h>

#include <bit>
#include <optional>
#include <vector>

#include "retrace/links/ros2/wire/loopback.hpp"
#include "retrace/links/ros2/wire/network.hpp"

namespace retrace::ros2 {
namespace {

constexpr in_addr_t kGroup = 0xefff0001;  // 239.255.0.1

sockaddr address_of(in_addr_t host, int port) {
  return std::bit_cast<sockaddr>(sockaddr_in{.sin_family = AF_INET,
                                             .sin_port = htons(static_cast<in_port_t>(port)),
                                             .sin_addr = {htonl(host)}});
}

/// By RTPS, each participant takes discovery on an even port from ten above the group's.
std::optional<int> discovery_port(int group_port, const std::set<int>& earlier) {
  for (const int socket : datagram_sockets()) {
    sockaddr address{};
    socklen_t size = sizeof(address);
    if (earlier.contains(socket) || getsockname(socket, &address, &size) != 0) continue;
    const int port = ntohs(std::bit_cast<sockaddr_in>(address).sin_port);
    const int above = port - group_port - 10;
    if (above >= 0 && above < 2 * kParticipantsOnAHost && above % 2 == 0) return port;
  }
  return std::nullopt;
}

bool join_group(int socket, int port) {
  const int yes = 1;
  const sockaddr group = address_of(kGroup, port);
  const ip_mreq on_loopback{{htonl(kGroup)}, {htonl(INADDR_LOOPBACK)}};
  return setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof(yes)) == 0 &&
         bind(socket, &group, sizeof(group)) == 0 &&
         setsockopt(socket, IPPROTO_IP, IP_ADD_MEMBERSHIP, &on_loopback, sizeof(on_loopback)) ==
             0 &&
         bind_to_loopback(socket);
}

}  // namespace

Announcements::Announcements(int domain, const std::set<int>& earlier) {
  const int group_port = 7400 + 250 * domain;
  const std::optional<int> port = discovery_port(group_port, earlier);
  socket_ = socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0);
  if (!port || !join_group(socket_, group_port)) return;
  thread_ =
      std::jthread([this, own = address_of(INADDR_LOOPBACK, *port)](const std::stop_token& ending) {
        std::vector<char> packet(1 << 16);
        while (!ending.stop_requested()) {
          const ssize_t size = recv(socket_, packet.data(), packet.size(), 0);
          if (size > 0)
            sendto(socket_, packet.data(), static_cast<std::size_t>(size), 0, &own, sizeof(own));
        }
      });
}

Announcements::~Announcements() {
  thread_.request_stop();
  shutdown(socket_, SHUT_RD);  // It wakes the thread
  thread_ = {};
  close(socket_);
}

}  // namespace retrace::ros2
