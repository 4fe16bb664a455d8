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

// A node that only multicasts never calls on Retrace, which therefore calls often on each of the
// 120 ports that a domain has for a host. Clouds arrive in bursts that overflow the usual buffer.
constexpr const char* kConfiguration = R"(<CycloneDDS><Domain Id="any">
<General>
  <Interfaces>{}</Interfaces>
  <AllowMulticast>{}</AllowMulticast>
</General>
<Discovery>
  <ParticipantIndex>auto</ParticipantIndex>
  <MaxAutoParticipantIndex>119</MaxAutoParticipantIndex>
  <SPDPInterval>2 s</SPDPInterval>
  <Peers>{}</Peers>
</Discovery>
<Internal><SocketReceiveBufferSize max="32 MiB"/></Internal>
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
  formats::refuse("ros2.interface is {}; those with an IPv4 address are: {}",
                  formats::excerpt(wanted),
                  others.empty() ? "none" : formats::joined(others, ", "));
}

std::string interface_element(std::string_view address, bool multicast) {
  return fmt::format(R"(<NetworkInterface address="{}" multicast="{}"/>)", address, multicast);
}

/// Fast DDS announces only a host's outer addresses, and Cyclone answers none that it cannot reach
/// from an interface of its own. Its sockets are bound to loopback all the same, so naming one
/// reaches this host's nodes and nothing else.
std::string outer_interface_element() {
  for (const Interface& interface : ipv4_interfaces()) {
    if (interface.is_outer) return interface_element(interface.address, false);
  }
  return "";
}

std::string peer_element(std::string_view host) {
  if (formats::lowercase(host).find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789.-_") !=
      std::string::npos) {
    formats::refuse(
        "ros2.peers has {}; it takes host names and IPv4 addresses, separated by spaces",
        formats::excerpt(host));
  }
  return fmt::format(R"(<Peer address="{}"/>)", host);
}

}  // namespace

int domain_of(const Options& options) {
  constexpr std::uint64_t kLastDomain = 232;
  if (options.domain >= 0) return options.domain;
  // NOLINTNEXTLINE(concurrency-mt-unsafe): nothing here changes the environment.
  const char* text = std::getenv("ROS_DOMAIN_ID");
  if (text == nullptr || *text == '\0') return 0;
  const std::optional<std::uint64_t> domain = formats::parse_count(text);
  if (!domain || *domain > kLastDomain) {
    formats::refuse("ROS_DOMAIN_ID is {}; it must be a whole number from 0 to {}",
                    formats::excerpt(text), kLastDomain);
  }
  return static_cast<int>(*domain);
}

std::string cyclone_configuration(const Options& options) {
  std::string_view hosts = formats::trimmed(options.peers);
  if (options.interface.empty() && (options.multicast || !hosts.empty())) {
    formats::refuse("ros2.{} needs ros2.interface, the network interface that reaches other hosts",
                    options.multicast ? "multicast" : "peers");
  }
  const std::string address = options.interface.empty() ? kLoopback : address_of(options.interface);
  std::string peers = peer_element(address);
  for (std::string_view host; !(host = formats::take_word(hosts)).empty();)
    peers += peer_element(host);
  // Multicast serves discovery alone: Wi-Fi sends it slowly, and never again where it is lost.
  const std::string interfaces = interface_element(address, options.multicast) +
                                 (options.interface.empty() ? outer_interface_element() : "");
  return fmt::format(kConfiguration, interfaces, options.multicast ? "spdp" : "false", peers);
}

}  // namespace retrace::ros2
