#include "retrace/links/ros2/cyclone/domain.hpp"

#include <dds/ddsrt/log.h>

#include <utility>

#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/text/words.hpp"
#include "retrace/links/ros2/wire/loopback.hpp"
#include "retrace/links/ros2/wire/network.hpp"

namespace retrace::ros2 {
namespace {

/// Cyclone prints a line for each packet that it cannot send. Only what it says to the thread that
/// is creating something is of use, as the cause of a failure.
thread_local std::string last_complaint;

void note_complaint(void* /*context*/, const dds_log_data_t* entry) {
  last_complaint = formats::trimmed({entry->message, entry->size});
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
  try {
    if (options.interface.empty()) keep_to_loopback(earlier);
  } catch (const JobError&) {
    dds_delete(entity_);
    throw;
  }
}

}  // namespace retrace::ros2
