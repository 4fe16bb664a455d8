#pragma once

#include <set>

// DDS listens on every interface, whichever it is told to use, so that any host could send the
// robot commands. Its sockets are therefore bound to the loopback device afterwards.

namespace retrace::ros2 {

std::set<int> datagram_sockets();

bool bind_to_loopback(int socket);

/// Binds those that are not among `earlier`. Throws JobError where that is not allowed, as on Linux
/// before 5.7 for all but root.
void keep_to_loopback(const std::set<int>& earlier);

}  // namespace retrace::ros2
