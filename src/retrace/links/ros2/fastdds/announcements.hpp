#pragma once

#include <set>
#include <thread>

namespace retrace::ros2 {

/// Hands Fast DDS the announcements that this host's nodes multicast on loopback.
///
/// A new node calls on the first four participants alone, and a tool that sends one emergency stop
/// is gone before Retrace next calls on it. Fast DDS would join the group itself, but then on the
/// host's outer interface too.
class Announcements {
 public:
  /// The participant's sockets are those that are not among `earlier`. Where the group cannot be
  /// joined this does nothing, and nodes are still found by calling on them.
  Announcements(int domain, const std::set<int>& earlier);
  Announcements(const Announcements&) = delete;
  Announcements& operator=(const Announcements&) = delete;
  ~Announcements();

 private:
  int socket_ = -1;
  std::jthread thread_;
};

}  // namespace retrace::ros2
