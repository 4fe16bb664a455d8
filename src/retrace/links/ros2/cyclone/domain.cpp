#include "retrace/links/ros2/cyclone/domain.hpp"

#include <dds/ddsrt/log.h>
#include <sys/socket.h>

#include <filesystem>
#include <set>
#include <utility>

#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/text/words.hpp"
#include "retrace/links/ros2/wire/network.hpp"

namespace retrace::ros2 {
namespace {

/// Cyclone prints a line for each packet that it cannot send. Only what it says to the thread that
/// is creating something is of use, as the cause of a failure.
thread_local std::string last_complaint;

void note_complaint(void* /*context*/, const dds_log_data_t* entry) {
  last_complaint = formats::trimmed({entry->message, entry->size});
}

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

/// Cyclone listens on every interface, whichever it is told to use, so that any host could send
/// the robot commands. Linux before 5.7 lets only root prevent that.
bool keep_to_loopback(int socket) {
  constexpr std::string_view kDevice = "lo";
  return setsockopt(socket, SOL_SOCKET, SO_BINDTODEVICE, kDevice.data(), kDevice.size()) == 0;
}

}  // namespace

dds_entity_t created(dds_entity_t entity, std::string_view what) {
  const std::string complaint = std::exchange(last_complaint, "");
  if (entity >= 0) return entity;
  throw JobError(
      formats::printable(fmt::format("Cyclone DDS cannot create {}: {}", what,
                                     complaint.empty() ? dds_strretcode(entity) : complaint)));
}

Domain::Domain(const Options& options) : id_(domain_of(options)) {
  const std::string configuration = cyclone_configuration(options);
  dds_set_log_sink(note_complaint, nullptr);
  const std::set<int> earlier = datagram_sockets();
  entity_ = created(dds_create_domain(id_, configuration.c_str()), fmt::format("domain {}", id_));
  if (!options.interface.empty()) return;
  for (const int socket : datagram_sockets()) {
    if (earlier.contains(socket) || keep_to_loopback(socket)) continue;
    dds_delete(entity_);
    throw JobError(
        "this kernel lets only root keep DDS to loopback; run as root, or open the robot to a "
        "network with ros2.interface");
  }
}

}  // namespace retrace::ros2
