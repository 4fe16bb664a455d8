#include "retrace/links/ros2/wire/transports.hpp"

#include "retrace/formats/io/refuse.hpp"
#include "retrace/links/ros2/wire/network.hpp"

namespace retrace::ros2 {
namespace {

struct Opener {
  std::unique_ptr<Node> (*open)(const Options&, const std::string&) = nullptr;
  const char* remedy = "";
};

Opener opener_of(Transport transport) {
  Opener cyclone{
      .remedy =
          "Cyclone DDS: install cyclonedds-dev, and build it again with -DRETRACE_CYCLONE=ON"};
  Opener fast_dds{
      .remedy = "Fast DDS: install libfastrtps-dev, and build it again with -DRETRACE_FASTDDS=ON"};
  Opener zenoh{.remedy =
                   "Zenoh: run scripts/install-zenoh, and build it again with -DRETRACE_ZENOH=ON"};
#ifdef RETRACE_HAS_CYCLONE
  cyclone.open = open_cyclone_node;
#endif
#ifdef RETRACE_HAS_FASTDDS
  fast_dds.open = open_fast_dds_node;
#endif
#ifdef RETRACE_HAS_ZENOH
  zenoh.open = open_zenoh_node;
#endif
  if (transport == Transport::zenoh) return zenoh;
  return transport == Transport::cyclone ? cyclone : fast_dds;
}

}  // namespace

std::unique_ptr<Node> open_node(const Options& options, const std::string& name) {
  const Transport transport = transport_of(options);
  const Opener wanted = opener_of(transport);
  if (wanted.open != nullptr) return wanted.open(options, name);
  // One DDS can stand in for the other, but only Fast DDS speaks to a Discovery Server.
  const bool has_stand_in = options.transport == Transport::automatic &&
                            transport != Transport::zenoh && discovery_servers_of(options).empty();
  const Opener other =
      opener_of(transport == Transport::cyclone ? Transport::fast_dds : Transport::cyclone);
  if (has_stand_in && other.open != nullptr) return other.open(options, name);
  formats::refuse("this program was built without ROS 2 through {}", wanted.remedy);
}

}  // namespace retrace::ros2
