#include "retrace/links/ros2/wire/loopback.hpp"

#include <sys/socket.h>

#include <filesystem>

#include "retrace/core/error.hpp"

namespace retrace::ros2 {

std::set<int> datagram_sockets() {
  std::set<int> sockets;
  std::error_code unreadable;
  for (const auto& entry : std::filesystem::directory_iterator("/proc/self/fd", unreadable)) {
    const int descriptor = std::stoi(entry.path().filename());
    int kind = 0;
    socklen_t size = sizeof(kind);
    if (getsockopt(descriptor, SOL_SOCKET, SO_TYPE, &kind, &size) == 0 && kind == SOCK_DGRAM) {
      sockets.insert(descriptor);
    }
  }
  return sockets;
}

bool bind_to_loopback(int socket) {
  constexpr std::string_view kDevice = "lo";
  return setsockopt(socket, SOL_SOCKET, SO_BINDTODEVICE, kDevice.data(), kDevice.size()) == 0;
}

void keep_to_loopback(const std::set<int>& earlier) {
  for (const int socket : datagram_sockets()) {
    if (earlier.contains(socket) || bind_to_loopback(socket)) continue;
    throw JobError(
        "this kernel lets only root keep DDS to loopback; run as root, or open the robot to a "
        "network with ros2.interface");
  }
}

}  // namespace retrace::ros2
