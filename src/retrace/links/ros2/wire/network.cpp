#include "retrace/links/ros2/wire/network.hpp"

#include <arpa/inet.h>
#include <ifaddrs.h>
#include <net/if.h>

#include <array>
#include <cstdlib>
#include <cstring>
#include <memory>

#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/text/words.hpp"

namespace retrace::ros2 {
namespace {

constexpr const char* kLoopback = "127.0.0.1";

// A node that starts later calls on the first few participants at most, and may be gone in a
// moment. Most also multicast, so that is listened to on loopback. The rest are called on, at each
// of the ports that a domain has for a host.
constexpr const char* kConfiguration = R"(<CycloneDDS><Domain Id="any">
<General>
  <Interfaces>{}</Interfaces>
  <AllowMulticast>{}</AllowMulticast>
  <MulticastRecvNetworkInterfaceAddresses>{}</MulticastRecvNetworkInterfaceAddresses>
</General>
<Discovery>
  <ParticipantIndex>auto</ParticipantIndex>
  <MaxAutoParticipantIndex>{}</MaxAutoParticipantIndex>
  <SPDPInterval>{} s</SPDPInterval>
  <Peers>{}</Peers>
</Discovery>
<Internal><SocketReceiveBufferSize max="{} B"/></Internal>
</Domain></CycloneDDS>)";

struct Interface {
  std::string name;
  std::string address;
  bool is_outer = false;  ///< Up, and not loopback
};

std::vector<Interface> ipv4_interfaces() {
  ifaddrs* first = nullptr;
  if (getifaddrs(&first) != 0) throw JobError("the network interfaces cannot be listed");
  const std::unique_ptr<ifaddrs, void (*)(ifaddrs*)> owner(first, freeifaddrs);
  std::vector<Interface> interfaces;
  for (const ifaddrs* entry = first; entry != nullptr; entry = entry->ifa_next) {
    if (entry->ifa_addr == nullptr || entry->ifa_addr->sa_family != AF_INET) continue;
    sockaddr_in address{};
    std::memcpy(&address, entry->ifa_addr, sizeof(address));
    std::array<char, INET_ADDRSTRLEN> text{};
    inet_ntop(AF_INET, &address.sin_addr, text.data(), text.size());
    interfaces.push_back(
        {.name = entry->ifa_name,
         .address = text.data(),
         .is_outer = (entry->ifa_flags & (IFF_RUNNING | IFF_LOOPBACK)) == IFF_RUNNING});
  }
  return interfaces;
}

std::string address_of(const std::string& wanted) {
  std::vector<std::string> others;
  for (const Interface& interface : ipv4_interfaces()) {
    if (wanted == interface.name || wanted == interface.address) return interface.address;
    others.push_back(interface.name);
  }
  throw JobError(fmt::format("ros2.interface is {}; those with an IPv4 address are: {}",
                             formats::excerpt(wanted),
                             others.empty() ? "none" : formats::joined(others, ", ")));
}

std::string interface_element(std::string_view address, bool multicast) {
  return fmt::format(R"(<NetworkInterface address="{}" multicast="{}"/>)", address, multicast);
}

std::string first_outer_address() {
  for (const Interface& interface : ipv4_interfaces()) {
    if (interface.is_outer) return interface.address;
  }
  return "";
}

bool is_host(std::string_view text) {
  return !text.empty() && formats::lowercase(text).find_first_not_of(
                              "abcdefghijklmnopqrstuvwxyz0123456789.-_") == std::string::npos;
}

std::string checked_host(std::string_view host) {
  if (!is_host(host)) {
    formats::refuse(
        "ros2.peers has {}; it takes host names and IPv4 addresses, separated by spaces",
        formats::excerpt(host));
  }
  return std::string(host);
}

std::string peer_element(std::string_view host) {
  return fmt::format(R"(<Peer address="{}"/>)", host);
}

std::string_view environment(const char* name) {
  // NOLINTNEXTLINE(concurrency-mt-unsafe): nothing here changes the environment.
  const char* text = std::getenv(name);
  return text == nullptr ? "" : text;
}

}  // namespace

int domain_of(const Options& options) {
  constexpr std::uint64_t kLastDomain = 232;
  if (options.domain >= 0) return options.domain;
  const std::string_view text = environment("ROS_DOMAIN_ID");
  if (text.empty()) return 0;
  const std::optional<std::uint64_t> domain = formats::parse_count(text);
  if (!domain || *domain > kLastDomain) {
    formats::refuse("ROS_DOMAIN_ID is {}; it must be a whole number from 0 to {}",
                    formats::excerpt(text), kLastDomain);
  }
  return static_cast<int>(*domain);
}

std::string discovery_servers_of(const Options& options) {
  if (options.discovery_server == "none") return "";
  return std::string(formats::trimmed(options.discovery_server.empty()
                                          ? environment("ROS_DISCOVERY_SERVER")
                                          : options.discovery_server));
}

std::vector<DiscoveryServer> parse_discovery_servers(std::string_view text) {
  constexpr int kLastId = 255;
  constexpr std::uint64_t kLastPort = 65535;
  std::vector<DiscoveryServer> servers;
  bool is_valid = true;
  std::string_view rest = text;
  for (int id = 0; !rest.empty(); ++id) {
    const std::size_t end = std::min(rest.find(';'), rest.size());
    const std::string_view entry = formats::trimmed(rest.substr(0, end));
    rest.remove_prefix(std::min(end + 1, rest.size()));
    if (entry.empty()) continue;
    const std::size_t colon = entry.find(':');
    DiscoveryServer& server =
        servers.emplace_back(DiscoveryServer{id, std::string(entry.substr(0, colon))});
    if (colon != std::string_view::npos) {
      const std::uint64_t port = formats::parse_count(entry.substr(colon + 1)).value_or(0);
      server.port = port <= kLastPort ? static_cast<int>(port) : 0;
    }
    is_valid &= is_host(server.host) && server.port > 0 && id <= kLastId;
  }
  if (is_valid && !servers.empty()) return servers;
  formats::refuse(
      "the Discovery Server {} must be HOST:PORT on UDP, after a semicolon for each lower ID",
      formats::excerpt(text));
}

// Discovery is surest within one make of DDS: Cyclone often drops the first list of publishers that
// Fast DDS offers it, and a tool that sends one emergency stop is gone before the second.
Transport transport_of(const Options& options) {
  if (options.transport != Transport::automatic) return options.transport;
  if (!options.discovery_server.empty() && options.discovery_server != "none")
    return Transport::fast_dds;
  const std::string_view middleware = environment("RMW_IMPLEMENTATION");
  if (middleware.starts_with("rmw_zenoh")) return Transport::zenoh;
  return middleware.starts_with("rmw_cyclone") ? Transport::cyclone : Transport::fast_dds;
}

Reach reach_of(const Options& options) {
  std::string_view hosts = formats::trimmed(options.peers);
  if (options.interface.empty() && (options.multicast || !hosts.empty())) {
    formats::refuse("ros2.{} needs ros2.interface, the network interface that reaches other hosts",
                    options.multicast ? "multicast" : "peers");
  }
  if (options.interface.empty()) return {kLoopback, first_outer_address()};
  Reach reach;
  for (std::string_view host; !(host = formats::take_word(hosts)).empty();)
    reach.peers.push_back(checked_host(host));
  reach.address = address_of(options.interface);
  return reach;
}

std::string cyclone_configuration(const Options& options) {
  const Reach reach = reach_of(options);
  std::string peers = peer_element(reach.address);
  for (const std::string& host : reach.peers) peers += peer_element(host);
  // Multicast serves discovery alone: Wi-Fi sends it slowly, and never again where it is lost.
  const bool multicasts = options.multicast || options.interface.empty();
  std::string interfaces = interface_element(reach.address, multicasts);
  // Cyclone answers no address that it cannot reach from an interface of its own. Its sockets are
  // bound to loopback all the same, so naming this one reaches this host's nodes and nothing else.
  if (!reach.own_outer_address.empty())
    interfaces += interface_element(reach.own_outer_address, true);
  return fmt::format(kConfiguration, interfaces, multicasts ? "spdp" : "false", reach.address,
                     kParticipantsOnAHost - 1, kCallingPeriod, peers, kReceiveBufferBytes);
}

}  // namespace retrace::ros2
